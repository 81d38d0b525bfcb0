"""How many feasible vectors an award has, and what a simpler lot structure would save."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from math import gcd

from wdp_core._bounds import formula_bound, least_guards, range_bound, screened_bound
from wdp_core._geometry import band_geometry, geometry_of
from wdp_core._limits import count_vectors
from wdp_core.errors import TooLarge
from wdp_core.feasibility import most_lots
from wdp_core.spectrum import Band, PlacedCategory, Spectrum
from wdp_core.tables import BandTable, band_table

# The mixes double with each group, and each merger costs an enumeration.
_MOST_GROUPS = 10


@dataclass(frozen=True)
class Mix:
    """The least spectrum that guards take when just these groups are in the band."""

    groups: tuple[str, ...]
    guard_khz: int


@dataclass(frozen=True)
class Merger:
    """The band if a group's categories were one for each lot width and duplex spacing, spanning all their ranges.

    `count` is None where that band would be too large to list quickly.
    """

    group: str
    categories_before: int
    categories_after: int
    count: int | None
    formula_bound: int


@dataclass(frozen=True)
class BandSize:
    """`count` ≤ `screened_bound` ≤ `formula_bound`. Past the budget `count` is None, and `refusal` says why.

    A band of more than ten groups lists no mixes, and its bounds leave guards out.
    """

    band: str
    count: int | None
    screened_bound: int
    formula_bound: int
    mixes: tuple[Mix, ...]
    mergers: tuple[Merger, ...]
    refusal: str | None


def band_size(spectrum: Spectrum, band_id: str) -> BandSize:
    band, categories = spectrum.band(band_id), spectrum.placed_in(band_id)
    groups = list(_by_group(categories))
    guards = least_guards(spectrum, band, groups) if len(groups) <= _MOST_GROUPS else {}
    rooms = {mix: band.to_khz - band.from_khz - guard for mix, guard in (guards or {0: 0, 1: 0}).items()}
    formula = formula_bound(_mixed(categories), rooms)
    screened = screened_bound(_mixed(categories), rooms, formula) or min(formula, range_bound(categories))
    try:
        count, refusal = band_table(spectrum, band_id).count, None
    except TooLarge as error:
        count, refusal = None, str(error)
    members = {mix: [i for i in range(len(groups)) if mix >> i & 1] for mix in guards if mix}
    in_order = sorted(members, key=lambda mix: (len(members[mix]), members[mix]))
    mixes = tuple(Mix(tuple(groups[i] for i in members[mix]), guards[mix]) for mix in in_order)
    return BandSize(band_id, count, screened, formula, mixes, tuple(_mergers(spectrum, band, rooms, count)), refusal)


def plain_count(spectrum: Spectrum) -> int | None:
    """The feasible vectors of the plain categories, or None if their limits are too tangled to count them quickly."""
    most = most_lots(spectrum)
    return count_vectors(spectrum.limits, {column: most[column] for column, _ in geometry_of(spectrum).supplies})


def _mergers(spectrum: Spectrum, band: Band, rooms: Mapping[int, int], count: int | None) -> Iterator[Merger]:
    groups = _by_group(spectrum.placed_in(band.id))
    merged = {group: fewer for group, before in groups.items() if len(fewer := _merged(before)) < len(before)}
    chosen = sorted(merged, key=lambda group: len(merged[group]) - len(groups[group]))[:_MOST_GROUPS]
    for group in chosen:
        after = tuple(chain.from_iterable((groups | {group: merged[group]}).values()))
        # The mergers share one budget, unless the band as it stands needs more than a share.
        budget = min(spectrum.vector_budget, max(2 * (count or 1), spectrum.vector_budget // len(chosen)))
        simpler = Spectrum(after, (band,), spectrum.separations, (), budget)
        yield Merger(
            group, len(groups[group]), len(merged[group]), _count(simpler), formula_bound(_mixed(after), rooms)
        )


def _mixed(categories: Sequence[PlacedCategory]) -> Sequence[Sequence[PlacedCategory]]:
    """The categories behind each bit of a mix: a group's, or all of them where guards are left out."""
    groups = list(_by_group(categories).values())
    return groups if len(groups) <= _MOST_GROUPS else [categories]


def _by_group(categories: Sequence[PlacedCategory]) -> dict[str, list[PlacedCategory]]:
    groups: dict[str, list[PlacedCategory]] = {}
    for category in categories:
        groups.setdefault(category.group, []).append(category)
    return groups


def _merged(categories: Sequence[PlacedCategory]) -> list[PlacedCategory]:
    merged: dict[tuple[int, int], PlacedCategory] = {}
    for category in categories:
        key = category.lot_khz, category.duplex_khz
        other = merged.get(key, category)
        merged[key] = replace(
            other,
            from_khz=min(category.from_khz, other.from_khz),
            to_khz=max(category.to_khz, other.to_khz),
            raster_khz=gcd(category.raster_khz, other.raster_khz, category.from_khz - other.from_khz),
            contiguous=category.contiguous or other.contiguous,
            licensee_gap_khz=max(category.licensee_gap_khz, other.licensee_gap_khz),
        )
    return list(merged.values())


def _count(spectrum: Spectrum) -> int | None:
    """Counted on a table of its own, so that a trial neither stays in memory nor pushes a real table out."""
    try:
        return BandTable(band_geometry(spectrum, spectrum.bands[0])).count
    except TooLarge:
        return None
