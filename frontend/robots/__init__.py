"""Seeded robot bidders, who bid through the same services as people."""
