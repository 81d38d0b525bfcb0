"""Runs the enumeration kernel on a band, within its budget of vectors, memory and work."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wdp_core._enumerate import NEVER, Enumeration, TooManyRows, TooMuchWork
from wdp_core._geometry import BandGeometry, Slot
from wdp_core.errors import TooLarge
from wdp_core.spectrum import mhz

# What each vector of the budget may cost. A small budget is allowed as much in all as the least allowance.
_TABLE_BYTES = 48
_WORKING_CELLS = 32
_WORK = 600
_LEAST_ALLOWANCE = 1_000_000


def largest_footprint(slot: Slot) -> int:
    """The greatest coordinate that the slot can have when it is alone in the band."""
    return max((slot.footprint(lots, holders) for holders, lots in _most_lots_by_holders(slot)), default=0)


def run_lengths(slot: Slot, most: int) -> NDArray[np.int64]:
    """The length of the slot's last run at each coordinate from 1 to `most`, the footprint of a holding that fits."""
    if not slot.category.contiguous:
        return np.full(most, slot.category.lot_khz, np.int64)
    lengths = np.full(most + 1, NEVER, np.int64)
    for holders, _ in _most_lots_by_holders(slot):
        held = lengths[slot.footprint(holders, holders) :: slot.footprint_units[0]]
        held[:] = slot.length(holders, holders) + slot.category.lot_khz * np.arange(len(held))
    # A coordinate that no holding has stands for the next that one has, which keeps the table down-closed.
    return np.minimum.accumulate(lengths[::-1])[::-1][1:]


def enumerate_band(
    geometry: BandGeometry, slots: Sequence[Slot], lengths: Sequence[NDArray[np.int64]], *, row_bytes: int = 1
) -> Enumeration:
    """Every feasible vector of coordinates in these slots, where `lengths` lists each slot's coordinates."""
    band, budget = geometry.band, geometry.vector_budget
    if band.to_khz - band.from_khz >= NEVER:
        raise TooLarge(f"Band {band.id} is wider than the limit of {mhz(NEVER - 1)} MHz.")
    allowance = max(budget, _LEAST_ALLOWANCE)
    most_rows = min(budget, _TABLE_BYTES * allowance // max(1, row_bytes))
    kinds = sorted({slot.kind for slot in slots}) or [0]
    first_start, last_start = dict.fromkeys(kinds, NEVER), dict.fromkeys(kinds, -1)
    for slot, its_lengths in zip(slots, lengths, strict=True):
        if len(its_lengths):
            first_start[slot.kind] = min(first_start[slot.kind], slot.low - band.from_khz)
            last_start[slot.kind] = max(last_start[slot.kind], slot.high - int(its_lengths[0]) - band.from_khz)
    try:
        return Enumeration(
            low=_integers([slot.low - band.from_khz for slot in slots]),
            high=_integers([slot.high - band.from_khz for slot in slots]),
            raster=_integers([slot.category.raster_khz for slot in slots]),
            kind=_integers([kinds.index(slot.kind) for slot in slots]),
            contiguous=_integers([slot.category.contiguous for slot in slots]),
            first_length=_integers([0, *accumulate(map(len, lengths))]),
            lengths=np.concatenate([_integers([]), *lengths]),
            first_start=_integers(list(first_start.values())),
            last_start=_integers(list(last_start.values())),
            distance=_integers([[geometry.distance[a][b] for b in kinds] for a in kinds] if slots else [[0]]),
            most_rows=most_rows,
            most_cells=_WORKING_CELLS * allowance,
            most_work=min(_WORK * allowance, 2**62),
        )
    except (TooManyRows, TooMuchWork) as stop:
        if isinstance(stop, TooManyRows) and most_rows == budget:
            raise _over_budget(geometry) from None
        raise TooLarge(
            f"Band {band.id} has so many categories or groups that listing its feasible vectors takes more memory or "
            f"time than its budget of {budget:,} vectors allows. {_REMEDY}"
        ) from None


def check_axes(geometry: BandGeometry, largest: Sequence[int]) -> None:
    """Refuse a band whose categories, taken one at a time, already pass the budget."""
    if 1 + sum(largest) > geometry.vector_budget:
        raise _over_budget(geometry)


_REMEDY = "Merge categories, narrow their ranges, set a group_order or raise the budget."


def _over_budget(geometry: BandGeometry) -> TooLarge:
    gaps = any(slot.category.licensee_gap_khz for slot in geometry.slots)
    counting = ", counting the ways in which winners can share a category that has a licensee gap" if gaps else ""
    return TooLarge(
        f"Band {geometry.band.id} has more feasible vectors than its budget of {geometry.vector_budget:,}{counting}. "
        + _REMEDY
    )


def _most_lots_by_holders(slot: Slot) -> list[tuple[int, int]]:
    """Each number of holders that makes a difference and has room, with the most lots that they can share."""
    width, gap, room = slot.category.lot_khz, slot.category.licensee_gap_khz, slot.high - slot.low
    # Footprints repeat once the extra holders weigh a whole number of lots.
    most_holders = min((room + gap) // (width + gap), slot.footprint_units[0])
    return [(holders, (room - (holders - 1) * gap) // width) for holders in range(1, most_holders + 1)]


def _integers(values: ArrayLike) -> NDArray[np.int64]:
    return np.array(values, np.int64)
