"""A spectrum's bands reduced to the numbers that laying out runs needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from wdp_core.spectrum import Band, PlacedCategory, PlainCategory, Spectrum, Vector

Front = tuple[int, ...]
"""The earliest start of the next run, for each kind of category."""


@dataclass(frozen=True)
class Slot:
    """Where a placed category's runs may lie. Categories of one `kind` keep the same distances from all others."""

    category: PlacedCategory
    column: int
    kind: int
    low: int
    high: int

    @cached_property
    def most_lots(self) -> int:
        return max(0, (self.high - self.low) // self.category.lot_khz)

    def length(self, lots: int, holders: int = 1) -> int:
        return lots * self.category.lot_khz + (holders - 1) * self.category.licensee_gap_khz

    def start_from(self, earliest: int) -> int:
        """The lowest start on the raster that is not below `earliest`."""
        return self.low if earliest <= self.low else earliest + (self.low - earliest) % self.category.raster_khz

    @cached_property
    def footprint_units(self) -> tuple[int, int]:
        """Small whole weights for a lot and for a holder, which rank all holdings that matter as their lengths do.

        The gap as a share of a lot is replaced by the simplest fraction that no possible number of holders can tell
        from it, found down the Stern–Brocot tree. A gap of 1 kHz then costs no more table than a wide one.
        """
        width = self.category.lot_khz
        whole, gap = divmod(self.category.licensee_gap_khz, width)
        if not gap:
            return 1, whole
        most_holders = (self.high - self.low) // (width + self.category.licensee_gap_khz) + 2
        below, above = (1, 0), (1, 1)
        while True:
            lot, holder = below[0] + above[0], below[1] + above[1]
            if lot > most_holders or holder * width == gap * lot:
                return lot, holder + whole * lot
            if holder * width < gap * lot:
                below = lot, holder
            else:
                above = lot, holder

    def footprint(self, lots: int, holders: int = 1) -> int:
        """The additive coordinate of a holding: just its lots, unless there is a licensee gap."""
        for_lot, for_holder = self.footprint_units
        return lots * for_lot + holders * for_holder if lots else 0


Holding = tuple[int, int, int]
"""A slot's position in its band, a number of lots above zero, and the number of bidders that hold them."""


@dataclass(frozen=True, eq=False)
class BandGeometry:
    """`distance[a][b]` is the least gap below a run of kind b after one of kind a: the whole band if it is barred."""

    band: Band
    slots: tuple[Slot, ...]
    distance: tuple[tuple[int, ...], ...]
    vector_budget: int

    @cached_property
    def open_front(self) -> Front:
        return (self.band.from_khz,) * len(self.distance)

    def after(self, front: Front, slot: Slot, end: int) -> Front:
        """The front once a run of the slot ends at `end`."""
        return tuple([max(start, end + gap) for start, gap in zip(front, self.distance[slot.kind], strict=True)])

    def holdings(self, total: Vector, packages: Sequence[Vector]) -> tuple[Holding, ...]:
        """What the packages, which add up to `total`, ask of this band."""
        return tuple(
            (i, total[s.column], sum(p[s.column] > 0 for p in packages) if s.category.licensee_gap_khz else 1)
            for i, s in enumerate(self.slots)
            if total[s.column]
        )


@dataclass(frozen=True)
class Geometry:
    spectrum: Spectrum
    bands: tuple[BandGeometry, ...]
    supplies: tuple[tuple[int, int], ...]
    """The column and the supply of each plain category."""


def checked_total(spectrum: Spectrum, packages: Sequence[Vector]) -> Vector:
    for package in packages:
        if len(package) != len(spectrum.categories) or min(package, default=0) < 0:
            raise ValueError(f"A package is {len(spectrum.categories)} counts of zero or more, not {package}.")
    return packages[0] if len(packages) == 1 else spectrum.total(packages)


_latest: list[Geometry] = []


def geometry_of(spectrum: Spectrum) -> Geometry:
    # Hashing a spectrum costs more than checking a package, so first look for the very same object.
    for geometry in _latest[:]:
        if geometry.spectrum is spectrum:
            return geometry
    supplies = tuple((i, c.supply) for i, c in enumerate(spectrum.categories) if isinstance(c, PlainCategory))
    geometry = Geometry(spectrum, _bands(spectrum), supplies)
    _latest[:] = [geometry]
    return geometry


@lru_cache(maxsize=8)
def _bands(spectrum: Spectrum) -> tuple[BandGeometry, ...]:
    return tuple(band_geometry(spectrum, band) for band in spectrum.bands)


def band_geometry(spectrum: Spectrum, band: Band) -> BandGeometry:
    categories = spectrum.placed_in(band.id)
    constrained = {*band.group_order, *(group for s in spectrum.separations for group in s.groups)}
    constrained.update(c.group for c in categories if c.licensee_gap_khz)
    kinds: dict[tuple[str, int] | None, int] = {}
    examples, slots = [], []
    for category in categories:
        key = (category.group, category.licensee_gap_khz) if category.group in constrained else None
        if key not in kinds:
            kinds[key] = len(kinds)
            examples.append(category)
        low, high = spectrum.usable_range(category)
        low += (category.from_khz - low) % category.raster_khz
        slots.append(Slot(category, spectrum.index[category.id], kinds[key], low, high))
    span = band.to_khz - band.from_khz
    # Asking the spectrum about every pair would read all of its separations each time.
    apart = {frozenset(s.groups): s.khz for s in sorted(spectrum.separations, key=lambda s: s.khz)}

    def between(lower: PlacedCategory, upper: PlacedCategory) -> int:
        if lower.group == upper.group:
            return spectrum.distance(lower, upper)
        return (
            apart.get(frozenset((lower.group, upper.group)), 0) if band.may_precede(lower.group, upper.group) else span
        )

    distance = tuple(tuple(min(span, between(lower, upper)) for upper in examples) for lower in examples)
    return BandGeometry(band, tuple(slots), distance, spectrum.vector_budget)
