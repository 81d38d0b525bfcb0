"""Signing up and in, invitations, passwords and second factors."""
