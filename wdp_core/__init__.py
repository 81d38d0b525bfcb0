"""The mathematics of a combinatorial clock auction. No Django and no I/O."""
