"""Reads a band's table for one demand: the lots that might go unserved, and the fewest that conflict."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from math import prod

import numpy as np
from numpy.typing import NDArray

from wdp_core._band_vectors import check_axes, largest_footprint
from wdp_core._enumerate import rows_within
from wdp_core._geometry import BandGeometry, Holding, Slot
from wdp_core.errors import TooLarge
from wdp_core.spectrum import Spectrum, Vector
from wdp_core.tables import BandTable, band_table

# Up to this many parts of a demand, listing them is quicker than scanning the whole band's table.
_FEW_PARTS = 20_000
_IMPOSSIBLE = 2**40


class _Claim:
    """The demand for one category, as tables over the coordinates that the category can have."""

    def __init__(self, position: int, slot: Slot, packages: Sequence[Vector]) -> None:
        self.position, self.slot = position, slot
        self.asked = sorted((p[slot.column] for p in packages if p[slot.column]), reverse=True)
        self.lots = sum(self.asked)
        self.holders = len(self.asked) if slot.category.licensee_gap_khz else 1
        self.whole = slot.footprint(self.lots, self.holders)
        self.top = min(self.whole, largest_footprint(slot))

    def holding(self, lots: int) -> Holding:
        """Some of the lots, spread over as many bidders as can be, which is when they take the most room."""
        return self.position, lots, min(lots, self.holders)

    @cached_property
    def spread_footprints(self) -> NDArray[np.int64]:
        """The footprint of `holding(n)` for each n from 0, up to the demand or to more than can fit."""
        lots = np.arange(min(self.lots, self.slot.most_lots + 1) + 1)
        for_lot, for_holder = self.slot.footprint_units
        footprints: NDArray[np.int64] = lots * for_lot + np.minimum(lots, self.holders) * for_holder
        return footprints

    @cached_property
    def smallest_holdings(self) -> NDArray[np.int64]:
        """At each coordinate, the fewest of the demanded lots that have it, and their holders."""
        if not self.slot.category.licensee_gap_khz:
            return np.column_stack([np.arange(self.top + 1), np.ones(self.top + 1, np.int64)])
        holdings = np.full((self.top + 1, 2), _IMPOSSIBLE)
        holdings[0] = 0
        for at, lots, holders in self._sharings():
            holdings[at] = lots, holders
        return holdings

    def _sharings(self) -> Iterator[tuple[int, int, int]]:
        """The coordinate, lots and holders of each way to serve part of the demand, by rising number of holders."""
        for holders, asked in enumerate(accumulate(self.asked), 1):
            for lots in range(holders, asked + 1):
                if (at := self.slot.footprint(lots, holders)) > self.top:
                    break
                yield at, lots, holders

    def served(self, table: BandTable, rows: NDArray[np.intp]) -> NDArray[np.int64]:
        """With a licensee gap: the fewest lots that each row can stand for, or impossibly many if it is not full."""
        room = table.headroom[:, self.position][rows]
        tier = (room >= self.slot.footprint_units[0]).astype(np.intp) + (room >= self.slot.footprint(1))
        lots: NDArray[np.int64] = self._fewest_served[tier, table.vectors[:, self.position][rows]]
        return lots

    @cached_property
    def _fewest_served(self) -> NDArray[np.int64]:
        """The fewest lots with which a coordinate is full, by the room left and then by the coordinate.

        The room left is too little for a lot, or too little for a newcomer's lot and gap, or neither.
        """
        fewest = np.full((3, self.top + 1), _IMPOSSIBLE)
        fewest[:2, 0] = 0
        sums = _subset_sums(self.asked, self.slot.most_lots)
        for at, lots, holders in self._sharings():
            # If each holder has all that it asked for, only a newcomer could take another lot.
            rooms = 2 if sums[holders] >> lots & 1 else 1
            fewest[:rooms, at] = np.minimum(fewest[:rooms, at], lots)
        if self.whole == self.top:
            fewest[:, -1] = self.lots
        return fewest


class BandDemand:
    """Raises TooLarge only if the parts of the demand that fit are themselves beyond the band's budget."""

    def __init__(self, spectrum: Spectrum, geometry: BandGeometry, packages: Sequence[Vector]) -> None:
        claims = (_Claim(position, slot, packages) for position, slot in enumerate(geometry.slots))
        self._claims = [claim for claim in claims if claim.lots]
        tops = [0] * len(geometry.slots)
        for claim in self._claims:
            tops[claim.position] = claim.top
        check_axes(geometry, tops)
        self._table = _table_covering(spectrum, geometry, tops)
        self._tops = np.array(tops, np.int64)

    def excess(self) -> dict[int, int]:
        """By column: the demand, less the fewest lots served in any full vector."""
        table = self._table
        gapless = [claim.position for claim in self._claims if not claim.slot.category.licensee_gap_khz]
        gapped = [claim for claim in self._claims if claim.slot.category.licensee_gap_khz]
        rows = rows_within(table.vectors, table.headroom, self._tops, gapless)
        for claim in gapped:
            rows = rows[claim.served(table, rows) < _IMPOSSIBLE]
        fewest = table.vectors.take(rows, axis=0).min(axis=0).tolist()
        for claim in gapped:
            fewest[claim.position] = int(claim.served(table, rows).min())
        return {claim.slot.column: claim.lots - fewest[claim.position] for claim in self._claims}

    def smallest_conflict(self) -> tuple[Holding, ...]:
        """The fewest of the demanded lots that do not fit, for a demand that does not."""
        found = (self._conflict(claim, claim.lots) for claim in self._claims)
        return min(filter(None, found), key=lambda holdings: sum(lots for _, lots, _ in holdings))

    def collision(self, column: int) -> tuple[Holding, ...]:
        """The fewest lots in which others push out a lot of this category that would fit alone; empty if none do."""
        claim = next(claim for claim in self._claims if claim.slot.column == column)
        return self._conflict(claim, int(claim.spread_footprints.searchsorted(claim.top, "right")) - 1)

    def _conflict(self, claim: _Claim, most: int) -> tuple[Holding, ...]:
        """The fewest lots of the other categories, and of this one up to `most`, where only this one's are too many."""
        vectors = self._table.vectors
        without = vectors[:, claim.position][self._rows_within] == 0
        rows = self._rows_within[without]
        first_beyond = claim.spread_footprints.searchsorted(
            np.arange(self._table.headroom.item(0, claim.position) + 1), "right"
        )
        too_many = np.where(first_beyond <= most, first_beyond, _IMPOSSIBLE)[
            self._table.headroom[:, claim.position][rows]
        ]
        sizes = self._lots_within[without] + too_many
        best = sizes.argmin()
        if sizes[best] >= _IMPOSSIBLE:
            return ()
        row = vectors[rows[best]]
        held = ((c.position, *c.smallest_holdings[row[c.position]]) for c in self._claims if row[c.position])
        others = [(position, int(lots), int(holders)) for position, lots, holders in held]
        return tuple(sorted([claim.holding(int(too_many[best])), *others]))

    @cached_property
    def _rows_within(self) -> NDArray[np.intp]:
        return rows_within(self._table.vectors, self._table.headroom, self._tops, [])

    @cached_property
    def _lots_within(self) -> NDArray[np.int64]:
        """For each row within the demand, the fewest lots that give it; impossibly many if none do."""
        lots = np.zeros(len(self._rows_within), np.int64)
        for claim in self._claims:
            lots += claim.smallest_holdings[:, 0][self._table.vectors[:, claim.position][self._rows_within]]
        return lots


def _table_covering(spectrum: Spectrum, geometry: BandGeometry, tops: Sequence[int]) -> BandTable:
    if prod(top + 1 for top in tops) > _FEW_PARTS:
        try:
            return band_table(spectrum, geometry.band.id)
        except TooLarge:
            pass
    return BandTable(geometry, tops)


def _subset_sums(asked: Sequence[int], most: int) -> list[int]:
    """For each number of bidders, a bit for each total up to `most` that so many bidders' demands add up to."""
    sums = [1] + [0] * min(len(asked), most)
    within = (2 << most) - 1
    for lots in asked:
        if lots <= most:
            for bidders in range(len(sums) - 1, 0, -1):
                sums[bidders] |= sums[bidders - 1] << lots & within
    return sums
