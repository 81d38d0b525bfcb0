"""The regulator's pages."""
