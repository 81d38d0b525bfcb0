"""Excess demand: the most lots of each category that might go unserved. `packages` has one for each bidder."""

from collections.abc import Iterator, Sequence

from wdp_core._band_demand import BandDemand
from wdp_core._band_search import find_order, plainly_fits
from wdp_core._geometry import BandGeometry, checked_total, geometry_of
from wdp_core._limits import fewest_served, overloaded, tangles
from wdp_core._reasons import band_reason, limit_reason, supply_reason
from wdp_core.errors import TooLarge
from wdp_core.feasibility import most_lots
from wdp_core.spectrum import Spectrum, Vector


def excess_demand(spectrum: Spectrum, packages: Sequence[Vector]) -> Vector:
    """Each category's demand, less the fewest of its lots in any feasible part of the demand that cannot be added to.

    All are zero exactly when the packages fit.
    """
    total = checked_total(spectrum, packages)
    excess = _plain_excess(spectrum, total)
    for _, demand in _crowded_bands(spectrum, total, packages):
        excess |= demand.excess()
    return tuple(excess.get(column, 0) for column in range(len(total)))


def excess_reasons(spectrum: Spectrum, packages: Sequence[Vector]) -> dict[str, str]:
    """For each category in excess, a sentence on what it collides with and by which rule.

    The sentences tell of the demand, and with a licensee gap of how many bidders share it: they are not for bidders.
    """
    total = checked_total(spectrum, packages)
    supplies = dict(geometry_of(spectrum).supplies)
    offered = {column: min(total[column], supply) for column, supply in supplies.items()}
    limits = overloaded(spectrum.limits, offered)
    reasons = {}
    for column, excess in _plain_excess(spectrum, total).items():
        if excess > total[column] - offered[column]:
            its_limits = [limit for limit in limits if limit.weights[column]]
            reasons[column] = limit_reason(spectrum, its_limits, {c: total[c] for c in (column, *supplies)})
        elif excess:
            reasons[column] = supply_reason(spectrum.ids[column], total[column], supplies[column])
    for band, demand in _crowded_bands(spectrum, total, packages):
        excesses = demand.excess()
        for whole in band.holdings(total, packages):
            slot = band.slots[whole[0]]
            if excess := excesses[slot.column]:
                pushed_out = excess > total[slot.column] - slot.most_lots
                holdings = (demand.collision(slot.column) if pushed_out else ()) or (whole,)
                subject_first = [h for h in holdings if h[0] == whole[0]] + [h for h in holdings if h[0] != whole[0]]
                reasons[slot.column] = band_reason(spectrum, band, subject_first)
    return {spectrum.ids[column]: reasons[column] for column in sorted(reasons)}


def _plain_excess(spectrum: Spectrum, total: Vector) -> dict[int, int]:
    most = most_lots(spectrum)
    caps = {column: min(total[column], most[column]) for column, _ in geometry_of(spectrum).supplies}
    served = dict(caps)
    for tangle in tangles(spectrum.limits, caps):
        served |= fewest_served(tangle)
    return {column: total[column] - lots for column, lots in served.items()}


def _crowded_bands(
    spectrum: Spectrum, total: Vector, packages: Sequence[Vector]
) -> Iterator[tuple[BandGeometry, BandDemand]]:
    """Every band whose demand does not fit, and perhaps some whose demand does."""
    for band in geometry_of(spectrum).bands:
        holdings = band.holdings(total, packages)
        if not plainly_fits(band, holdings):
            try:
                demand = BandDemand(spectrum, band, packages)
            except TooLarge:
                if find_order(band, holdings) is None:
                    raise
            else:
                yield band, demand
