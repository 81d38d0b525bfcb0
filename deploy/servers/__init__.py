"""Running PostgreSQL, Redis and our own processes as children of one command."""
