"""Placed bands and rows of blocks in one form: a line on which the winners' runs must find room."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from wdp_core.errors import EngineError
from wdp_core.spectrum import Category, Limit, PlacedCategory, PlainCategory, Run, Spectrum, Vector, mhz

Option = tuple[Run, ...]
"""All of one winner's runs in a band, low to high."""

Plan = dict[str, Option]


class Kind(NamedTuple):
    """Runs of one kind can change places, whoever holds them."""

    category: str
    width: int

    @classmethod
    def of(cls, run: Run) -> "Kind":
        return cls(run.category, run.end - run.start)


class Room(NamedTuple):
    """Where a category's runs may lie. `low` and `high` are on its raster."""

    category: str
    low: int
    high: int
    raster: int = 1
    contiguous: bool = True

    def aligned(self, start: int) -> int:
        return start + (self.low - start) % self.raster


@dataclass(frozen=True)
class Site:
    """A band with only the categories that were won. `distance` and `may_precede` are indexed as `rooms`."""

    band: str
    rooms: tuple[Room, ...]
    distance: list[list[int]]
    may_precede: list[list[bool]]
    runs: dict[str, Counter[Kind]]
    """What each winner must be given, in the order of the winners' names."""

    @property
    def demand(self) -> Counter[Kind]:
        return sum(self.runs.values(), Counter())

    def mirrored(self) -> "Site":
        """The site with its frequencies negated, so that packing it low packs the real one high."""
        return replace(
            self,
            rooms=tuple(room._replace(low=-room.high, high=-room.low) for room in self.rooms),
            may_precede=[list(column) for column in zip(*self.may_precede, strict=True)],
        )


def site_of(spectrum: Spectrum, band: str, holdings: Mapping[str, Vector]) -> Site:
    members = [c for c in spectrum.categories if _band_of(spectrum, c) == band]
    won = [c for c in members if any(package[spectrum.index[c.id]] for package in holdings.values())]
    if any(band == placed_band.id for placed_band in spectrum.bands):
        placed = [c for c in won if isinstance(c, PlacedCategory)]
        rooms = tuple(_room(spectrum, category) for category in placed)
        widths = [category.lot_khz for category in placed]
        distance = [[spectrum.distance(a, b) for b in placed] for a in placed]
        may_precede = [[spectrum.band(band).may_precede(a.group, b.group) for b in placed] for a in placed]
    else:
        length = len(row_blocks(spectrum, band))
        rooms = tuple(Room(category.id, 0, length) for category in won)
        widths = [row.weights[spectrum.index[c.id]] if (row := _shared_row(spectrum, c)) else 1 for c in won]
        distance = [[0] * len(won) for _ in won]
        may_precede = [[True] * len(won) for _ in won]
    runs: dict[str, Counter[Kind]] = {}
    for winner in sorted(holdings):
        for room, width in zip(rooms, widths, strict=True):
            if lots := holdings[winner][spectrum.index[room.category]]:
                each, count = (lots * width, 1) if room.contiguous else (width, lots)
                runs.setdefault(winner, Counter())[Kind(room.category, each)] = count
    return Site(band, rooms, distance, may_precede, runs)


def bands_to_assign(spectrum: Spectrum, holdings: Mapping[str, Vector]) -> tuple[str, ...]:
    """The bands in which anything was won, choice or no choice, in the order of their categories."""
    won = zip(spectrum.categories, spectrum.total(holdings.values()), strict=True)
    return tuple(dict.fromkeys(_band_of(spectrum, category) for category, lots in won if lots))


def row_blocks(spectrum: Spectrum, band: str) -> tuple[str, ...]:
    """The names of a row's blocks, low to high. A placed band has none."""
    if any(band == placed_band.id for placed_band in spectrum.bands):
        return ()
    for category in spectrum.categories:
        if isinstance(category, PlainCategory) and _band_of(spectrum, category) == band:
            row = _shared_row(spectrum, category) or category
            return row.blocks or tuple(str(number + 1) for number in range(category.supply))
    raise EngineError(f"The award has no band or row of blocks called {band}.")


def describe_run(spectrum: Spectrum, run: Run) -> str:
    """A run as a licence words it: "550–566 MHz", "791–801 MHz paired with 832–842 MHz" or "blocks 1–2"."""
    category = spectrum.categories[spectrum.index[run.category]]
    if isinstance(category, PlacedCategory):
        shifts = (0, category.duplex_khz) if category.duplex_khz else (0,)
        return " paired with ".join(f"{mhz(run.start + shift)}–{mhz(run.end + shift)} MHz" for shift in shifts)
    names = row_blocks(spectrum, _band_of(spectrum, category))[run.start : run.end]
    return f"block {names[0]}" if len(names) == 1 else f"blocks {names[0]}–{names[-1]}"


def _room(spectrum: Spectrum, category: PlacedCategory) -> Room:
    low, high = spectrum.usable_range(category)
    origin, raster = category.from_khz, category.raster_khz
    return Room(
        category.id, low + (origin - low) % raster, high - (high - origin) % raster, raster, category.contiguous
    )


def _band_of(spectrum: Spectrum, category: Category) -> str:
    if isinstance(category, PlacedCategory):
        return category.band
    return (_shared_row(spectrum, category) or category).id


def _shared_row(spectrum: Spectrum, category: Category) -> Limit | None:
    rows = [limit for limit in spectrum.limits if limit.blocks and limit.weights[spectrum.index[category.id]]]
    if len(rows) > 1:
        raise EngineError(f"Category {category.id} lies in two rows of blocks, {rows[0].id} and {rows[1].id}.")
    return rows[0] if rows else None
