"""The mathematics of a combinatorial clock auction. No Django and no I/O."""

ENGINE_VERSION = "0.1.0"
"""Recorded with every outcome. Raise it whenever the method changes."""
