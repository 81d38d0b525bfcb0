"""What is for sale, in coordinates that add up over bidders: one for each category, limit and footprint."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from wdp_core._winners.market import Market
from wdp_core._winners.rows import CEILING, Array, Rows
from wdp_core.errors import TooLarge
from wdp_core.spectrum import PlainCategory, Spectrum
from wdp_core.tables import BandTable, band_tables


@dataclass(frozen=True)
class Supply:
    """A sum of packages fits if it is within `capacity` and, in each band, within one of that band's `vectors`."""

    capacity: Array
    band_of: Array
    """Each coordinate's band, or -1."""
    vectors: Rows
    band_starts: Array
    """Band b's vectors are the rows from `band_starts[b]` up to `band_starts[b + 1]`."""

    @cached_property
    def bands(self) -> list[Array]:
        """The rows of each band's vectors."""
        return [np.arange(low, high) for low, high in pairwise(self.band_starts)]

    def holders(self, used: Array, among: list[Array]) -> list[Array]:
        """Of some vectors of each band, those with room for its part of `used`."""
        return [self.vectors.holding(rows, np.where(self.band_of == band, used, 0)) for band, rows in enumerate(among)]

    def after(self, used: Array, among: list[Array]) -> "Supply":
        """What is left once a feasible sum has been sold, if only some vectors of each band matter."""
        holders = [np.zeros(0, np.int64), *self.holders(used, among)]
        vectors = self.vectors.less(np.concatenate(holders), used)
        return Supply(self.capacity - used, self.band_of, vectors, np.cumsum([len(rows) for rows in holders]))


@lru_cache(maxsize=4)
def supply_of(spectrum: Spectrum) -> Supply:
    capacity = [c.supply if isinstance(c, PlainCategory) else 0 for c in spectrum.categories]
    capacity += [limit.max for limit in spectrum.limits]
    if max(capacity, default=0) >= CEILING:
        raise TooLarge("A supply or a limit is too large to solve.")
    band_of, band_starts, parts = [-1] * len(capacity), [0], []
    for band, (table, coordinates) in enumerate(_coordinates(spectrum)):
        extra = max(0, max(coordinates, default=0) + 1 - len(capacity))
        capacity, band_of = capacity + [0] * extra, band_of + [-1] * extra
        for coordinate, most in zip(coordinates, table.maximal.max(axis=0).tolist(), strict=True):
            capacity[coordinate], band_of[coordinate] = most, band
        rows, places = np.nonzero(table.maximal)
        parts.append((rows + band_starts[-1], np.array(coordinates, np.int64)[places], table.maximal[rows, places]))
        band_starts.append(band_starts[-1] + len(table.maximal))
    vectors = Rows.from_entries(band_starts[-1], [(r, c, lots.astype(np.int64)) for r, c, lots in parts])
    return Supply(np.array(capacity, np.int64), np.array(band_of, np.int32), vectors, np.array(band_starts, np.int64))


def usage_of(market: Market) -> Rows:
    """Each bid in the coordinates of `supply_of`."""
    spectrum, lots = market.spectrum, market.lots
    gapped = [(table, places) for table, places in _coordinates(spectrum) if _has_gap(spectrum, table)]
    if not gapped and not spectrum.limits:
        return lots
    direct = ~np.isin(lots.columns, [column for table, _ in gapped for column in table.columns])
    parts = [(lots.entry_rows()[direct], lots.columns[direct], lots.lots[direct])]
    for coordinate, limit in enumerate(spectrum.limits, len(spectrum.categories)):
        weights = np.minimum(lots.weigh_exactly(limit.weights), limit.max + 1).astype(np.int64)
        rows = np.flatnonzero(weights)
        parts.append((rows, np.full(len(rows), coordinate), weights[rows]))
    for table, coordinates in gapped:
        footprints = np.array([table.usage(bid.package) for bid in market.bids], np.int64)
        footprints = footprints.reshape(lots.height, len(coordinates))
        rows, places = np.nonzero(footprints)
        parts.append((rows, np.array(coordinates)[places], footprints[rows, places]))
    return Rows.from_entries(lots.height, parts)


def _coordinates(spectrum: Spectrum) -> list[tuple[BandTable, list[int]]]:
    """A band counts in its categories' own coordinates, or in new ones if it counts footprints."""
    found, free = [], len(spectrum.categories) + len(spectrum.limits)
    for table in band_tables(spectrum):
        if _has_gap(spectrum, table):
            found.append((table, list(range(free, free + table.maximal.shape[1]))))
            free += table.maximal.shape[1]
        elif len(table.columns):
            found.append((table, list(table.columns)))
    return found


def _has_gap(spectrum: Spectrum, table: BandTable) -> bool:
    return any(getattr(spectrum.categories[column], "licensee_gap_khz", 0) for column in table.columns)
