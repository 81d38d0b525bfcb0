from collections.abc import Callable

from wdp_core._winners.bound import Bound
from wdp_core._winners.market import Chosen
from wdp_core._winners.rows import Array, Rows
from wdp_core._winners.supply import Supply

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
        need: int,
        memory: int,
    ) -> None:
        """`bids` are in the order of the search, and each band's `vectors` dearest first."""

    def require(self, need: int) -> None:
        """Raise the need while the pass runs."""

class Walker:
    work: int
    best_seen: int
    def __init__(
        self, index: Index, memory: int, found: Callable[[Chosen, int], None], poll: Callable[[], None]
    ) -> None: ...
    def run(self) -> None:
        """Take branches of the root until none is left. The empty allocation is not reported."""
