from typing import Protocol

from wdp_core._winners.bound import Bound
from wdp_core._winners.market import Chosen
from wdp_core._winners.rows import Array, Rows
from wdp_core._winners.supply import Supply

class _Guide(Protocol):
    def found(self, chosen: Chosen, value: int) -> None: ...
    def poll(self) -> None: ...
    def search_rest(self, chosen: Chosen, value: int, rest: list[int]) -> int:
        """Search the ways of adding some of `rest` to `chosen`, and return the work that it took."""

class Need:
    def __init__(self, value: int) -> None: ...
    def set(self, value: int) -> None: ...

class Index:
    memory: int
    """What is left of the bytes that it was given. Both classes raise MemoryError rather than take more."""
    def __init__(
        self,
        usage: Rows,
        supply: Supply,
        bound: Bound,
        owners: Array,
        bidders: int,
        bids: Array,
        vectors: list[Array],
        by_bidder: bool,
        base: int,
        need: Need,
        memory: int,
    ) -> None:
        """`bids` are in the order of the search, and each band's `vectors` dearest first. Totals start at `base`."""

class Walker:
    work: int
    best_seen: int
    def __init__(self, index: Index, memory: int, patience: int, guide: _Guide) -> None:
        """A node that has taken more work than `patience` is handed to the guide."""

    def run(self, until: int) -> None:
        """Take branches of the root until none is left or the work is done. The root itself is not reported."""

    def unclaimed(self) -> int:
        """Once all the walkers have stopped, where in the index's bids the branches that none took begin."""
