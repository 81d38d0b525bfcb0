"""What any bid must meet, whatever its bidder did in the clock rounds."""

from collections.abc import Iterator
from operator import itemgetter, mul

from auction.award import Award
from auction.sheets._bids import BidRow, Check
from wdp_core.spectrum import PlacedCategory, Spectrum, Vector

_MOST_REASONS = 100
"""Finding why a package does not fit costs far more than finding that it does not."""


def bid_checker(award: Award) -> Check:
    """A `check` for `read_bids`: the package fits, and the amount meets its reserve and the price unit."""
    unit, fitting = award.rules.price_unit, _Fitting(award.spectrum)

    def check(bid: BidRow) -> Iterator[str]:
        if not fitting.fits(bid.package):
            yield f"the package {award.describe(bid.package)} does not fit{fitting.reason(bid.package)}"
        if bid.amount < (reserve := sum(map(mul, award.reserves, bid.package))):
            yield f"the amount {bid.amount:,} is below the package's reserve of {reserve:,}"
        if bid.amount % unit:
            yield f"the amount {bid.amount:,} is not a multiple of the price unit, {unit:,}"

    return check


class _Fitting:
    """Bands are independent, and a long list repeats its lots in each band far more often than whole packages."""

    def __init__(self, spectrum: Spectrum) -> None:
        from wdp_core import feasibility  # loads the kernels, which merely reading a file does not need

        self._spectrum, self._feasibility = spectrum, feasibility
        self._reasons = 0
        columns: dict[str | None, list[int]] = {}
        for index, category in enumerate(spectrum.categories):
            columns.setdefault(category.band if isinstance(category, PlacedCategory) else None, []).append(index)
        self._known = [(itemgetter(*part), set[object]()) for part in columns.values()]

    def fits(self, package: Vector) -> bool:
        if all(part_of(package) in known for part_of, known in self._known):
            return True
        if not self._feasibility.fits(self._spectrum, [package]):
            return False
        for part_of, known in self._known:
            known.add(part_of(package))
        return True

    def reason(self, package: Vector) -> str:
        self._reasons += 1
        conflict = self._feasibility.conflict(self._spectrum, [package]) if self._reasons <= _MOST_REASONS else None
        return f". {conflict.reason}" if conflict else ""
