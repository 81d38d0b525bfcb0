"""One module for each command. Each imports what it needs inside `run`, so that the others start fast."""
