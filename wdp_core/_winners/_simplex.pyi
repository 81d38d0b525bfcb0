from wdp_core._winners.rows import Array, Rows
from wdp_core._winners.supply import Supply

class Simplex:
    work: int
    def __init__(self, usage: Rows, bids: Array, owners: Array, gains: Array, bidders: int, supply: Supply) -> None:
        """`bids` are rows of `usage`; `owners` and `gains`, which are at most 1, have one entry for each."""

    @property
    def prices(self) -> Array:
        """For one lot of each coordinate, followed by the bidders' and bands' own rows."""

    def improve(self, work: int) -> bool:
        """Pivot for about so many operations. True once the prices are the best."""
