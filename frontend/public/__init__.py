"""What anyone may see of an auction."""
