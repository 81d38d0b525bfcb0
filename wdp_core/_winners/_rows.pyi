from wdp_core._winners.rows import Array
from wdp_core.problem import Bid

def read(
    bids: tuple[Bid, ...], owner_of: dict[str, int], width: int
) -> tuple[list[Bid], Array, Array, Array, Array, Array]:
    """Each bidder's highest bid on each non-empty package, then their owners, amounts, starts, columns and lots."""

def weigh(starts: Array, columns: Array, lots: Array, weights: Array, ceiling: int) -> Array:
    """Each row's sum under weights that are not negative, or `ceiling` if that is less."""

def within(starts: Array, columns: Array, lots: Array, most: Array) -> Array:
    """Whether each row is nowhere above `most`."""
