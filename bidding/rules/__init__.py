"""The rules of the principal stage, as pure functions."""
