"""Split the change from one allocation to another into parts that can each be made alone."""

from collections.abc import Collection

from wdp_core.problem import Bid
from wdp_core.spectrum import PlacedCategory, Spectrum


def single_swaps(spectrum: Spectrum, before: Collection[Bid], after: Collection[Bid]) -> list[tuple[Bid, ...]]:
    """For each part, `before` with only that part changed. Parts share no bidder, category, limit or band."""
    parts: list[tuple[set[tuple[str, str]], set[Bid]]] = []
    for bid in set(before) ^ set(after):
        touched, bids, apart = _touched(spectrum, bid), {bid}, []
        for part in parts:
            if part[0] & touched:
                touched, bids = touched | part[0], bids | part[1]
            else:
                apart.append(part)
        parts = [*apart, (touched, bids)]
    return sorted(tuple(sorted(bids.symmetric_difference(before))) for _, bids in parts)


def _touched(spectrum: Spectrum, bid: Bid) -> set[tuple[str, str]]:
    touched = {("bidder", bid.bidder)}
    for column, category in enumerate(spectrum.categories):
        if bid.package[column]:
            touched.add(("band", category.band) if isinstance(category, PlacedCategory) else ("category", category.id))
            touched.update(("limit", limit.id) for limit in spectrum.limits if limit.weights[column])
    return touched
