"""The regulator's read-only API."""
