"""What is for sale: categories, bands and the distances between them. Frequencies are whole kHz."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import mul
from typing import NamedTuple

Money = int
Vector = tuple[int, ...]
"""A count of lots (or a price) for each category, in the order of `Spectrum.categories`."""

DEFAULT_VECTOR_BUDGET = 5_000_000


@dataclass(frozen=True)
class PlainCategory:
    id: str
    supply: int
    blocks: tuple[str, ...] = ()
    """One name for each lot; without names the blocks are numbered from 1."""


@dataclass(frozen=True)
class PlacedCategory:
    id: str
    band: str
    group: str
    lot_khz: int
    from_khz: int
    to_khz: int
    raster_khz: int = 1
    contiguous: bool = True
    licensee_gap_khz: int = 0
    duplex_khz: int = 0


Category = PlainCategory | PlacedCategory


@dataclass(frozen=True)
class Band:
    id: str
    from_khz: int
    to_khz: int
    guards_below: tuple[tuple[str, int], ...] = ()
    guards_above: tuple[tuple[str, int], ...] = ()
    group_order: tuple[str, ...] = ()

    def guard_below(self, group: str) -> int:
        return dict(self.guards_below).get(group, 0)

    def guard_above(self, group: str) -> int:
        return dict(self.guards_above).get(group, 0)

    def may_precede(self, lower: str, upper: str) -> bool:
        """Whether a run of the group `lower` may lie anywhere below a run of the group `upper`."""
        order = self.group_order
        return lower not in order or upper not in order or order.index(lower) <= order.index(upper)


@dataclass(frozen=True)
class Separation:
    groups: tuple[str, str]
    khz: int


@dataclass(frozen=True)
class Limit:
    """A bound on a weighted sum of plain categories. With `blocks`, they share that row in assignment."""

    id: str
    weights: Vector
    max: int
    blocks: tuple[str, ...] = ()


class Run(NamedTuple):
    """Adjacent lots of one category, from `start` up to `end`: kHz in a band, or block indexes from 0 in a row."""

    category: str
    start: int
    end: int


@dataclass(frozen=True)
class Spectrum:
    categories: tuple[Category, ...]
    bands: tuple[Band, ...] = ()
    separations: tuple[Separation, ...] = ()
    limits: tuple[Limit, ...] = ()
    vector_budget: int = DEFAULT_VECTOR_BUDGET
    """The most feasible vectors that one band may have."""

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(category.id for category in self.categories)

    @cached_property
    def index(self) -> Mapping[str, int]:
        return {category: position for position, category in enumerate(self.ids)}

    @cached_property
    def empty(self) -> Vector:
        return (0,) * len(self.categories)

    def vector(self, counts: Mapping[str, int]) -> Vector:
        """Counts by category id as a vector. An unknown id is a KeyError."""
        lots = list(self.empty)
        for category, count in counts.items():
            lots[self.index[category]] = count
        return tuple(lots)

    def counts(self, vector: Vector) -> dict[str, int]:
        """A vector by category id, without its zeros."""
        return {category: count for category, count in zip(self.ids, vector, strict=True) if count}

    def total(self, packages: Iterable[Vector]) -> Vector:
        return tuple(map(sum, zip(self.empty, *packages, strict=True)))

    def band(self, band_id: str) -> Band:
        return {band.id: band for band in self.bands}[band_id]

    def placed_in(self, band_id: str) -> tuple[PlacedCategory, ...]:
        return tuple(c for c in self.categories if isinstance(c, PlacedCategory) and c.band == band_id)

    def separation(self, group: str, other: str) -> int:
        return self._separations.get(frozenset((group, other)), 0)

    @cached_property
    def _separations(self) -> Mapping[frozenset[str], int]:
        return {frozenset(s.groups): s.khz for s in sorted(self.separations, key=lambda s: s.khz)}

    def distance(self, category: PlacedCategory, other: PlacedCategory) -> int:
        """The least gap between a run of one category and a run of another, neighbours or not."""
        if category.group == other.group:
            return max(category.licensee_gap_khz, other.licensee_gap_khz)
        return self.separation(category.group, other.group)

    def usable_range(self, category: PlacedCategory) -> tuple[int, int]:
        """The category's range less its group's edge guards, which bind twins too where the band holds them."""
        band = self.band(category.band)
        low = max(category.from_khz, band.from_khz + band.guard_below(category.group))
        top = band.to_khz - band.guard_above(category.group)
        if category.to_khz + category.duplex_khz <= band.to_khz:
            top -= category.duplex_khz
        return low, min(category.to_khz, top)


def dot(weights: Vector, package: Vector) -> int:
    """A package's cost at some prices, its points, or any other weighted sum."""
    total: int = sum(map(mul, weights, package))
    return total


def mhz(khz: int) -> str:
    """Whole kHz as exact decimal MHz, without trailing zeros."""
    whole, part = divmod(abs(khz), 1000)
    return ("-" if khz < 0 else "") + f"{whole}.{part:03}".rstrip("0").rstrip(".")
