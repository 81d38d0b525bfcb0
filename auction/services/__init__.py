"""The only writers. Each takes the actor, locks, checks, writes and logs in one transaction."""
