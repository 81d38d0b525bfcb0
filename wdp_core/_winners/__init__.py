"""The two engines behind `wdp_core.principal`. docs/engine.md explains them."""
