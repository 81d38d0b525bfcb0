"""The award, its people and money, and the audit log."""
