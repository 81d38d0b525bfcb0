"""Sparse rows of whole numbers: packages, or a band's feasible vectors."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdp_core._winners import _rows

Array = NDArray[Any]

CEILING = 2**62
"""Sums from here up are kept as Python integers."""


class Rows(NamedTuple):
    """Row r has `lots[e]` in `columns[e]` for each entry e from `starts[r]` up to `starts[r + 1]`."""

    starts: Array
    columns: Array
    lots: Array

    @classmethod
    def from_entries(cls, height: int, parts: Sequence[tuple[Array, Array, Array]]) -> "Rows":
        """From parts that each give their entries' rows, columns and lots."""
        nothing = np.zeros(0, np.int64)
        rows, columns, lots = (np.concatenate([nothing, *(part[field] for part in parts)]) for field in range(3))
        order = np.argsort(rows, kind="stable")
        starts = np.concatenate([[0], np.cumsum(np.bincount(rows, minlength=height))])
        return cls(starts.astype(np.int64), columns[order].astype(np.int32), lots[order].astype(np.int64))

    @property
    def height(self) -> int:
        return len(self.starts) - 1

    def entry_rows(self) -> Array:
        return np.repeat(np.arange(self.height), np.diff(self.starts))

    def entries(self, row: int) -> list[tuple[int, int]]:
        span = slice(self.starts[row], self.starts[row + 1])
        return list(zip(self.columns[span].tolist(), self.lots[span].tolist(), strict=True))

    def total(self, rows: Iterable[int], width: int) -> Array:
        total = np.zeros(width, np.int64)
        for row in rows:
            span = slice(self.starts[row], self.starts[row + 1])
            total[self.columns[span]] += self.lots[span]
        return total

    def within(self, rows: Array, most: Array) -> Array:
        """Those of `rows` that are nowhere above `most`."""
        return _rows.within(*self, rows, most)

    def holding(self, rows: Array, least: Array) -> Array:
        """Those of `rows` that are nowhere below `least`."""
        return _rows.holding(*self, rows, least)

    def less(self, rows: Array, used: Array) -> "Rows":
        """What each of `rows` has beyond `used`."""
        return Rows(*_rows.less(*self, rows, used))

    def weigh(self, weights: Array, rows: Array | None = None) -> Array:
        """The sums of some rows or all, under weights that are not negative, cut off at CEILING."""
        return _rows.weigh(*self, np.arange(self.height) if rows is None else rows, weights, CEILING)

    def weigh_exactly(self, weights: Sequence[int]) -> Array:
        if all(0 <= weight < CEILING for weight in weights):
            sums = self.weigh(np.array(weights, np.int64))
            if sums.max(initial=0) < CEILING:
                return sums
        sums = np.zeros(self.height, object)
        np.add.at(sums, self.entry_rows(), np.array(weights, object)[self.columns] * self.lots.astype(object))
        return sums


def times(values: Array, factor: int) -> Array:
    """An exact product, with room to add anything below CEILING."""
    fits = (int(abs(values).max(initial=0)) + 1) * factor < CEILING
    product: Array = values.astype(np.int64 if fits else object) * factor
    return product
