"""Whether packages fit together, where they could lie, and why not. `packages` has one for each bidder."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from wdp_core._band_demand import BandDemand
from wdp_core._band_search import find_order, shrink_conflict, starts
from wdp_core._geometry import checked_total, geometry_of
from wdp_core._reasons import band_reason, limit_reason, supply_reason
from wdp_core.errors import TooLarge
from wdp_core.spectrum import Limit, Run, Spectrum, Vector, dot


@dataclass(frozen=True)
class Conflict:
    """Lots that cannot all be sold, and a sentence that names them and the rule that they break."""

    lots: Vector
    reason: str


def fits(spectrum: Spectrum, packages: Sequence[Vector]) -> bool:
    """Whether supplies and limits hold and every band has a layout."""
    total = checked_total(spectrum, packages)
    return _counts_hold(spectrum, total) and all(
        find_order(band, band.holdings(total, packages)) is not None for band in geometry_of(spectrum).bands
    )


def layout(spectrum: Spectrum, packages: Sequence[Vector]) -> tuple[Run, ...] | None:
    """One layout of the placed categories, band by band and low to high, or None if the packages do not fit.

    A run holds all of its category's lots with their licensee gaps, or one lot if the category is not contiguous.
    """
    total = checked_total(spectrum, packages)
    if not _counts_hold(spectrum, total):
        return None
    runs: list[Run] = []
    for band in geometry_of(spectrum).bands:
        order = find_order(band, band.holdings(total, packages))
        if order is None:
            return None
        for (slot, length, count), first in zip(order, starts(band, order) or (), strict=True):
            runs += (Run(slot.category.id, at, at + length) for at in range(first, first + count * length, length))
    return tuple(runs)


def conflict(spectrum: Spectrum, packages: Sequence[Vector]) -> Conflict | None:
    """The fewest of the packages' lots that do not fit, or None if they all do.

    Lots of a category with a licensee gap are spread over as many of its bidders as can be. Where the demand on a band
    passes the budget of vectors, lots are taken away one category at a time, and a smaller set may exist.
    """
    return min(_conflicts(spectrum, packages), key=lambda found: sum(found.lots), default=None)


def most_lots(spectrum: Spectrum) -> Vector:
    """The most lots of each category that one bidder could have if nothing else were sold."""
    geometry = geometry_of(spectrum)
    most = dict(geometry.supplies) | {slot.column: slot.most_lots for band in geometry.bands for slot in band.slots}
    for limit in spectrum.limits:
        for column, weight in enumerate(limit.weights):
            if weight:
                most[column] = min(most[column], limit.max // weight)
    return tuple(most[column] for column in range(len(spectrum.categories)))


def _counts_hold(spectrum: Spectrum, total: Vector) -> bool:
    return all(total[column] <= supply for column, supply in geometry_of(spectrum).supplies) and all(
        dot(limit.weights, total) <= limit.max for limit in spectrum.limits
    )


def _conflicts(spectrum: Spectrum, packages: Sequence[Vector]) -> Iterator[Conflict]:
    """The smallest conflict of each supply, limit and band that the packages break."""
    geometry, total = geometry_of(spectrum), checked_total(spectrum, packages)

    def found(lots: Mapping[int, int], reason: str) -> Conflict:
        return Conflict(tuple(lots.get(column, 0) for column in range(len(total))), reason)

    for column, supply in geometry.supplies:
        if total[column] > supply:
            yield found({column: supply + 1}, supply_reason(spectrum.ids[column], supply + 1, supply))
    for limit in spectrum.limits:
        if dot(limit.weights, total) > limit.max:
            lots = _heaviest_lots(limit, total)
            yield found(lots, limit_reason(spectrum, [limit], lots))
    for band in geometry.bands:
        holdings = band.holdings(total, packages)
        if find_order(band, holdings) is None:
            try:
                holdings = BandDemand(spectrum, band, packages).smallest_conflict()
            except TooLarge:
                holdings = shrink_conflict(band, holdings)
            yield found({band.slots[i].column: n for i, n, _ in holdings}, band_reason(spectrum, band, holdings))


def _heaviest_lots(limit: Limit, total: Vector) -> dict[int, int]:
    """The fewest of these lots that pass the limit."""
    lots, room = {}, limit.max
    for column in sorted(range(len(total)), key=lambda column: -limit.weights[column]):
        if room >= 0:
            lots[column] = min(total[column], room // limit.weights[column] + 1)
            room -= lots[column] * limit.weights[column]
    return lots
