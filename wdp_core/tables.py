"""The feasible vectors of each band, listed once for a spectrum."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from wdp_core._band_vectors import check_axes, enumerate_band, largest_footprint, run_lengths
from wdp_core._geometry import BandGeometry, geometry_of
from wdp_core.errors import TooLarge
from wdp_core.spectrum import Band, Spectrum, Vector

Table = NDArray[np.signedinteger[Any]]


class BandTable:
    """Packages fit in a band together exactly when the sum of their `usage` is a row of `vectors`.

    There is one coordinate for each of `columns`. Whatever lies below a row is a row too, and row 0 is empty.
    `headroom` says by how much each coordinate of a row can rise while the others stay. The arrays are read-only
    and have the narrowest signed type that holds them, so widen them before doing sums. Get one from `band_tables`.
    """

    def __init__(self, geometry: BandGeometry, largest: Sequence[int] | None = None) -> None:
        if largest is None:
            largest = [largest_footprint(slot) for slot in geometry.slots]
        check_axes(geometry, largest)
        self._slots = geometry.slots
        self.band: Band = geometry.band
        self.columns: tuple[int, ...] = tuple(slot.column for slot in self._slots)
        cell = np.min_scalar_type(-1 - max(largest, default=0))
        lengths = [run_lengths(slot, most) for slot, most in zip(self._slots, largest, strict=True)]
        rows = enumerate_band(geometry, self._slots, lengths, row_bytes=len(largest) * cell.itemsize)
        self.vectors: Table = np.zeros((rows.rows, len(largest)), cell)
        self.headroom: Table = np.zeros(self.vectors.shape, cell)
        rows.finish(self.vectors, self.headroom)
        self.vectors.flags.writeable = self.headroom.flags.writeable = False

    def usage(self, package: Vector) -> tuple[int, ...]:
        """One bidder's coordinates: its lots, or in a category with a licensee gap a footprint that includes it."""
        return tuple([slot.footprint(package[slot.column]) for slot in self._slots])

    @cached_property
    def maximal(self) -> Table:
        """The rows that lie below no other."""
        rows: Table = self.vectors[~self.headroom.any(axis=1)]
        rows.flags.writeable = False
        return rows

    @cached_property
    def count(self) -> int:
        """The feasible usage vectors, the empty one included: the counts of lots that one bidder could hold."""
        held_alone = np.ones(len(self.vectors), bool)
        for slot, footprints in zip(self._slots, self.vectors.T, strict=True):
            if slot.category.licensee_gap_khz:
                beyond_one_lot = footprints.astype(np.int64) - slot.footprint(1)
                held_alone &= (footprints == 0) | (beyond_one_lot >= 0) & (
                    beyond_one_lot % slot.footprint_units[0] == 0
                )
        return int(held_alone.sum())


_tables: WeakKeyDictionary[BandGeometry, BandTable | str] = WeakKeyDictionary()
"""A band's table, or why it was refused, for as long as its spectrum is among the recent ones."""


def band_tables(spectrum: Spectrum) -> tuple[BandTable, ...]:
    """A table for each band, in order. Raises TooLarge if one passes the spectrum's budget."""
    return tuple(_table(geometry) for geometry in geometry_of(spectrum).bands)


def band_table(spectrum: Spectrum, band_id: str) -> BandTable:
    return _table({geometry.band.id: geometry for geometry in geometry_of(spectrum).bands}[band_id])


def _table(geometry: BandGeometry) -> BandTable:
    if geometry not in _tables:
        try:
            _tables[geometry] = BandTable(geometry)
        except TooLarge as refusal:
            _tables[geometry] = str(refusal)
    table = _tables[geometry]
    if isinstance(table, str):
        raise TooLarge(table)
    return table
