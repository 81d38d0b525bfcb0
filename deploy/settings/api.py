"""The regulator's API."""

API_APPS: list[str] = []
