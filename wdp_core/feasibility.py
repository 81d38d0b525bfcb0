"""Whether packages fit together, where they could lie, and why not. `packages` has one for each bidder."""

from collections.abc import Sequence

from wdp_core._band_search import find_order, starts
from wdp_core._geometry import geometry_of
from wdp_core.spectrum import Run, Spectrum, Vector, dot


def fits(spectrum: Spectrum, packages: Sequence[Vector]) -> bool:
    """Whether supplies and limits hold and every band has a layout."""
    total = _total(spectrum, packages)
    return _counts_hold(spectrum, total) and all(
        find_order(band, band.holdings(total, packages)) is not None for band in geometry_of(spectrum).bands
    )


def layout(spectrum: Spectrum, packages: Sequence[Vector]) -> tuple[Run, ...] | None:
    """One layout of the placed categories, band by band and low to high, or None if the packages do not fit.

    A run holds all of its category's lots with their licensee gaps, or one lot if the category is not contiguous.
    """
    total = _total(spectrum, packages)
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


def most_lots(spectrum: Spectrum) -> Vector:
    """The most lots of each category that one bidder could have if nothing else were sold."""
    geometry = geometry_of(spectrum)
    most = dict(geometry.supplies) | {slot.column: slot.most_lots for band in geometry.bands for slot in band.slots}
    for limit in spectrum.limits:
        for column, weight in enumerate(limit.weights):
            if weight:
                most[column] = min(most[column], limit.max // weight)
    return tuple(most[column] for column in range(len(spectrum.categories)))


def _total(spectrum: Spectrum, packages: Sequence[Vector]) -> Vector:
    for package in packages:
        if len(package) != len(spectrum.categories) or min(package, default=0) < 0:
            raise ValueError(f"A package is {len(spectrum.categories)} counts of zero or more, not {package}.")
    return packages[0] if len(packages) == 1 else spectrum.total(packages)


def _counts_hold(spectrum: Spectrum, total: Vector) -> bool:
    return all(total[column] <= supply for column, supply in geometry_of(spectrum).supplies) and all(
        dot(limit.weights, total) <= limit.max for limit in spectrum.limits
    )
