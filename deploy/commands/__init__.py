"""The commands that need servers. Each imports what it needs only when run, so that `solve` starts fast."""
