"""The rules on what fits and on excess demand, by trying everything. It shares no logic with the engine."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product

from wdp_core.spectrum import PlacedCategory, PlainCategory, Run, Spectrum, Vector


def fits(spectrum: Spectrum, packages: Sequence[Vector]) -> bool:
    total = [sum(package[i] for package in packages) for i in range(len(spectrum.categories))]
    return (
        all(
            lots <= c.supply for c, lots in zip(spectrum.categories, total, strict=True) if isinstance(c, PlainCategory)
        )
        and all(sum(w * n for w, n in zip(limit.weights, total, strict=True)) <= limit.max for limit in spectrum.limits)
        and all(_has_layout(spectrum, runs_wanted(spectrum, packages, band.id)) for band in spectrum.bands)
    )


def runs_wanted(spectrum: Spectrum, packages: Sequence[Vector], band_id: str) -> tuple[tuple[str, int], ...]:
    """The category and the length of each run that the packages need in a band."""
    wanted = []
    for i, category in enumerate(spectrum.categories):
        held = [package[i] for package in packages if package[i]]
        if held and isinstance(category, PlacedCategory) and category.band == band_id:
            if category.contiguous:
                wanted.append((category.id, sum(held) * category.lot_khz + (len(held) - 1) * category.licensee_gap_khz))
            else:
                wanted += [(category.id, category.lot_khz)] * sum(held)
    return tuple(wanted)


def is_layout(spectrum: Spectrum, runs: Sequence[Run]) -> bool:
    """Whether runs of placed categories obey every rule of position."""
    return all(_in_place(spectrum, run) for run in runs) and all(
        _apart(spectrum, *two) for two in combinations(runs, 2)
    )


def feasible_vectors(spectrum: Spectrum) -> set[Vector]:
    """Every package that fits alone."""
    found = [()]
    for done in range(len(spectrum.categories)):
        grown = []
        for start in found:
            lots = 0
            while fits(spectrum, [(*start, lots, *spectrum.empty[done + 1 :])]):
                grown.append((*start, lots))
                lots += 1
        found = grown
    return set(found)


def excess_demand(spectrum: Spectrum, packages: Sequence[Vector]) -> Vector:
    """Tries every way of serving each bidder up to its own demand, so keep the demand small."""
    asked = [(b, c) for b, package in enumerate(packages) for c, lots in enumerate(package) if lots]

    def as_packages(served: tuple[int, ...]) -> list[Vector]:
        lots = dict(zip(asked, served, strict=True))
        return [tuple(lots.get((b, c), 0) for c in range(len(package))) for b, package in enumerate(packages)]

    every = product(*(range(packages[b][c] + 1) for b, c in asked))
    feasible = {served for served in every if fits(spectrum, as_packages(served))}
    full = [
        spectrum.total(as_packages(m))
        for m in feasible
        if not any((*m[:i], m[i] + 1, *m[i + 1 :]) in feasible for i in range(len(asked)))
    ]
    return tuple(lots - min(m[c] for m in full) for c, lots in enumerate(spectrum.total(packages)))


@lru_cache(maxsize=100_000)
def _has_layout(spectrum: Spectrum, wanted: tuple[tuple[str, int], ...]) -> bool:
    return next(_layouts(spectrum, wanted, ()), None) is not None


def _layouts(
    spectrum: Spectrum, wanted: Sequence[tuple[str, int]], placed: tuple[Run, ...]
) -> Iterator[tuple[Run, ...]]:
    if not wanted:
        yield placed
        return
    name, length = wanted[0]
    category = _category(spectrum, name)
    # Lots of one category are alike, so they are tried in one order only.
    lowest = placed[-1].end if placed and placed[-1].category == name else category.from_khz
    for start in range(lowest, category.to_khz - length * wanted.count(wanted[0]) + 1):
        run = Run(name, start, start + length)
        if _in_place(spectrum, run) and all(_apart(spectrum, run, other) for other in placed):
            yield from _layouts(spectrum, wanted[1:], (*placed, run))


def _category(spectrum: Spectrum, name: str) -> PlacedCategory:
    return spectrum.categories[spectrum.index[name]]


def _in_place(spectrum: Spectrum, run: Run) -> bool:
    category = _category(spectrum, run.category)
    band = spectrum.band(category.band)
    twin_in_band = category.to_khz + category.duplex_khz <= band.to_khz
    top = run.end + (category.duplex_khz if twin_in_band else 0)
    return (
        category.from_khz <= run.start
        and run.end <= category.to_khz
        and (run.start - category.from_khz) % category.raster_khz == 0
        and run.start - band.from_khz >= dict(band.guards_below).get(category.group, 0)
        and band.to_khz - top >= dict(band.guards_above).get(category.group, 0)
    )


def _apart(spectrum: Spectrum, one: Run, other: Run) -> bool:
    low, high = (one, other) if one.start <= other.start else (other, one)
    lower, upper = _category(spectrum, low.category), _category(spectrum, high.category)
    if lower.band != upper.band:
        return True
    if lower.group == upper.group:
        return high.start - low.end >= max(lower.licensee_gap_khz, upper.licensee_gap_khz)
    order = spectrum.band(lower.band).group_order
    if lower.group in order and upper.group in order[: order.index(lower.group)]:
        return False
    needed = [s.khz for s in spectrum.separations if lower.group in s.groups and upper.group in s.groups]
    return high.start - low.end >= max(needed, default=0)
