"""Finds a layout of one demand in one band, or proves that there is none, without the band's table."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import prod
from operator import le
from typing import NamedTuple

import numpy as np

from wdp_core._band_vectors import check_axes, enumerate_band
from wdp_core._geometry import BandGeometry, Front, Holding, Slot
from wdp_core.errors import TooLarge

# Steps of search before a demand goes to the kernel, and after the kernel has found it too large.
_FIRST_STEPS = 60_000
_LAST_STEPS = 4_000_000
_FEW_VECTORS = 50_000


class Piece(NamedTuple):
    """`runs` runs of one slot, each of this length."""

    slot: Slot
    length: int
    runs: int


class _OutOfSteps(Exception):
    pass


def find_order(geometry: BandGeometry, holdings: Sequence[Holding], *, patient: bool = True) -> list[Piece] | None:
    """Pieces from low to high that fit when each is placed as low as it can go.

    Raises TooLarge if it cannot tell: after some seconds, or some hundredths of one when it is not `patient`.
    """
    pieces = _pieces(geometry, holdings)
    if starts(geometry, pieces) is not None:
        return pieces
    if not _has_room(pieces, [piece.runs for piece in pieces], geometry.open_front):
        return None
    few = prod(piece.runs + 1 for piece in pieces) <= min(_FEW_VECTORS, geometry.vector_budget)
    with suppress(_OutOfSteps):
        return _search(geometry, pieces, _FIRST_STEPS // 20 if few else _FIRST_STEPS)
    if few or patient:
        with suppress(TooLarge):
            return _enumerated_order(geometry, pieces)
        with suppress(_OutOfSteps):
            return _search(geometry, pieces, _LAST_STEPS)
    raise TooLarge(
        f"These lots of {len(pieces)} categories can be ordered in band {geometry.band.id} in too many ways to "
        f"tell whether they fit within its budget of {geometry.vector_budget:,} vectors."
    )


def shrink_conflict(geometry: BandGeometry, holdings: Sequence[Holding]) -> tuple[Holding, ...]:
    """From holdings that do not fit, take away every lot without which they plainly still do not."""
    kept = {position: (position, lots, holders) for position, lots, holders in holdings}
    for position, lots, holders in holdings:
        del kept[position]
        fitting, too_many = -1, min(lots, geometry.slots[position].most_lots + 1)
        while too_many - fitting > 1:
            trial = 0 if fitting < 0 else (fitting + too_many) // 2
            part = [(position, trial, min(trial, holders))] if trial else []
            if _plainly_too_many(geometry, [*kept.values(), *part]):
                too_many = trial
            else:
                fitting = trial
        if too_many:
            kept[position] = position, too_many, min(too_many, holders)
    return tuple(kept.values())


def _plainly_too_many(geometry: BandGeometry, holdings: Sequence[Holding]) -> bool:
    try:
        return find_order(geometry, holdings, patient=False) is None
    except TooLarge:
        return False


def plainly_fits(geometry: BandGeometry, holdings: Sequence[Holding]) -> bool:
    """Whether the first order that `find_order` tries is a layout."""
    return starts(geometry, _pieces(geometry, holdings)) is not None


def starts(geometry: BandGeometry, order: Sequence[Piece]) -> list[int] | None:
    """Where each piece starts when its runs lie side by side, as low as they can; None if one leaves its range."""
    found: list[int] = []
    ends: dict[int, int] = {}
    for slot, length, runs in order:
        earliest = slot.low
        for kind, end in ends.items():
            earliest = max(earliest, end + geometry.distance[kind][slot.kind])
        start = slot.start_from(earliest)
        ends[slot.kind] = start + length * runs
        if ends[slot.kind] > slot.high:
            return None
        found.append(start)
    return found


def _pieces(geometry: BandGeometry, holdings: Sequence[Holding]) -> list[Piece]:
    return sorted((_piece(geometry.slots[i], lots, holders) for i, lots, holders in holdings), key=_urgency)


def _piece(slot: Slot, lots: int, holders: int) -> Piece:
    return Piece(slot, slot.length(lots, holders), 1) if slot.category.contiguous else Piece(slot, slot.length(1), lots)


def _urgency(piece: Piece) -> tuple[int, int, int]:
    return piece.slot.high, piece.slot.low, piece.slot.kind


def _has_room(pieces: Sequence[Piece], left: Sequence[int], front: Front) -> bool:
    """A quick necessary test, on pieces in order of their upper ends: each fits, and so do all up to it end to end."""
    lowest, length = None, 0
    for (slot, run_length, _), runs in zip(pieces, left, strict=True):
        if runs:
            start = slot.start_from(front[slot.kind])
            lowest = start if lowest is None else min(lowest, start)
            length += run_length * runs
            if max(start + run_length * runs, lowest + length) > slot.high:
                return False
    return True


def _enumerated_order(geometry: BandGeometry, pieces: Sequence[Piece]) -> list[Piece] | None:
    """Exact for any demand whose feasible parts are within the budget, so for any in a band that has a table."""
    check_axes(geometry, [piece.runs for piece in pieces])
    lengths = [np.full(piece.runs, piece.length, np.int64) for piece in pieces]
    order = enumerate_band(geometry, [piece.slot for piece in pieces], lengths).order_of_last_row()
    if len(order) < sum(piece.runs for piece in pieces):
        return None
    return [pieces[i]._replace(runs=1) for i in order]


def _search(geometry: BandGeometry, pieces: Sequence[Piece], steps: int) -> list[Piece] | None:
    """Trying the most urgent run first suits narrow ranges; trying the nearest first wastes the least on guards."""
    with suppress(_OutOfSteps):
        return _Search(geometry, pieces, steps // 2, nearest_first=False).run()
    return _Search(geometry, pieces, steps // 2, nearest_first=True).run()


class _Search:
    """Depth first over which run comes next, remembering the fronts from which what was left did not fit."""

    def __init__(self, geometry: BandGeometry, pieces: Sequence[Piece], steps: int, *, nearest_first: bool) -> None:
        self.geometry, self.pieces, self.steps, self.nearest_first = geometry, pieces, steps, nearest_first
        self.left = [piece.runs for piece in pieces]
        self.seen: dict[tuple[int, ...], list[Front]] = {}

    def run(self) -> list[Piece] | None:
        order: list[int] = []
        stack = [self.moves(self.geometry.open_front)]
        while stack:
            move = next(stack[-1], None)
            if move is None:
                stack.pop()
                if order:
                    self.left[order.pop()] += 1
                continue
            chosen, front = move
            order.append(chosen)
            self.left[chosen] -= 1
            if not any(self.left):
                return [self.pieces[i]._replace(runs=1) for i in order]
            stack.append(self.moves(front))
        return None

    def moves(self, front: Front) -> Iterator[tuple[int, Front]]:
        seen = self.seen.setdefault(tuple(self.left), [])
        self.spend(len(self.pieces) + len(seen))
        if any(all(map(le, other, front)) for other in seen) or not _has_room(self.pieces, self.left, front):
            return
        seen.append(front)
        candidates = self.candidates(front)
        for start, i in sorted(candidates) if self.nearest_first else candidates:
            yield i, self.geometry.after(front, self.pieces[i].slot, start + self.pieces[i].length)

    def candidates(self, front: Front) -> Iterator[tuple[int, int]]:
        """The start and the index of each piece that is worth trying next, the most urgent first."""
        tried: list[tuple[Piece, int]] = []
        for i, piece in enumerate(self.pieces):
            if self.left[i]:
                self.spend(1 + len(tried) + len(front) // 4)
                start = piece.slot.start_from(front[piece.slot.kind])
                if not any(_goes_first(other, other_start, piece, start) for other, other_start in tried):
                    tried.append((piece, start))
                    yield start, i

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise _OutOfSteps


def _goes_first(urgent: Piece, urgent_start: int, piece: Piece, start: int) -> bool:
    """Whether any layout that has `piece` next can be turned into one that has the more urgent piece next."""
    if urgent.slot.kind != piece.slot.kind:
        return False
    if urgent_start + urgent.length + urgent.slot.category.licensee_gap_khz <= start:
        return True
    raster = piece.slot.category.raster_khz
    can_swap = (urgent.length, urgent.slot.category.raster_khz) == (piece.length, raster)
    return can_swap and urgent_start <= start and (start - urgent_start) % raster == 0
