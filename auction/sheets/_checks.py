"""What any bid must meet, whatever its bidder did in the clock rounds."""

from collections.abc import Iterator
from functools import lru_cache
from operator import mul

from auction.award import Award
from auction.sheets._bids import BidRow, Check
from wdp_core.feasibility import conflict, fits
from wdp_core.spectrum import Vector

_MOST_REASONS = 100
"""Finding why a package does not fit costs far more than finding that it does not."""


def bid_checker(award: Award) -> Check:
    """A `check` for `read_bids`: the package fits, and the amount meets its reserve and the price unit."""
    unit, reasons = award.rules.price_unit, 0

    @lru_cache(maxsize=1 << 16)
    def misfit(package: Vector) -> str | None:
        nonlocal reasons
        if fits(award.spectrum, [package]):
            return None
        reasons += 1
        found = conflict(award.spectrum, [package]) if reasons <= _MOST_REASONS else None
        return f"the package {award.describe(package)} does not fit" + (f". {found.reason}" if found else "")

    def check(bid: BidRow) -> Iterator[str]:
        if cause := misfit(bid.package):
            yield cause
        if bid.amount < (reserve := sum(map(mul, award.reserves, bid.package))):
            yield f"the amount {bid.amount:,} is below the package's reserve of {reserve:,}"
        if bid.amount % unit:
            yield f"the amount {bid.amount:,} is not a multiple of the price unit, {unit:,}"

    return check
