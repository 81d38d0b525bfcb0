"""Upper bounds on a band's feasible vectors, after Annex 2 of DotEcon's May 2008 report for Ofcom.

A mix of groups is a bit mask over the band's groups, and `rooms` gives the kHz that each mix leaves for lots.
"""

import heapq
from collections.abc import Mapping, Sequence
from math import comb, gcd, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdp_core.spectrum import Band, PlacedCategory, Spectrum

_MOST_ADDITIONS = 20_000_000
_MOST_STATE_CELLS = 6_000_000


def least_guards(spectrum: Spectrum, band: Band, groups: Sequence[str]) -> dict[int, int]:
    """For each mix, the least sum of edge guards and separations between neighbours.

    This is a shortest walk, not a shortest order: a group may come twice, and so fill another's guard.
    """
    steps = [
        [(j, spectrum.separation(a, b)) for j, b in enumerate(groups) if a != b and band.may_precede(a, b)]
        for a in groups
    ]
    queue = sorted((band.guard_below(group), 1 << i, i) for i, group in enumerate(groups))
    reached: set[tuple[int, int]] = set()
    least = {0: 0}
    while queue:
        guard, mix, last = heapq.heappop(queue)
        if (mix, last) not in reached:
            reached.add((mix, last))
            closed = guard + band.guard_above(groups[last])
            least[mix] = min(least.get(mix, closed), closed)
            for group, separation in steps[last]:
                if (mix | 1 << group, group) not in reached:
                    heapq.heappush(queue, (guard + separation, mix | 1 << group, group))
    return least


def formula_bound(groups: Sequence[Sequence[PlacedCategory]], rooms: Mapping[int, int]) -> int:
    """The vectors whose lots are no wider in all than the room that their mix leaves, wherever the ranges lie."""
    widths = [category.lot_khz for group in groups for category in group]
    if not widths:
        return 1
    unit = gcd(*widths)
    blocks = rooms[0] // unit
    if blocks * len(rooms) * max(map(len, groups)) > _MOST_ADDITIONS:
        return comb(rooms[0] // min(widths) + len(widths), len(widths))

    def count(mix: int, ways: NDArray[Any]) -> int:
        """`ways[n]` counts the vectors of exactly this mix that are n blocks wide. Adds the mixes that extend it."""
        total = int(ways[: max(0, rooms[mix] // unit + 1)].sum())
        for index in range(mix.bit_length(), len(groups)):
            with_group = ways
            for category in groups[index]:
                with_group = _with_any_lots(with_group, category.lot_khz // unit)
            total += count(mix | 1 << index, with_group - ways)
        return total

    return count(0, np.array([1] + [0] * blocks, object))


def screened_bound(groups: Sequence[Sequence[PlacedCategory]], rooms: Mapping[int, int], formula: int) -> int | None:
    """Those of the formula's vectors that overfill no interval, or None if they cannot be counted quickly.

    Categories are taken by the tops of their ranges. A state is the mix, the total width, and for each bottom of a
    range still to come the highest point reached when, from there or a lower bottom, the lots above lie end to end.
    """
    categories = sorted(
        ((c, 1 << i) for i, group in enumerate(groups) for c in group), key=lambda entry: entry[0].to_khz
    )
    room = np.array([rooms[mix] for mix in range(len(rooms))])
    # A further group may fill a guard, so a state lives while any larger mix has room for it.
    room_later, mixes = room.copy(), np.arange(len(room))
    for index in range(len(groups)):
        room_later = np.maximum(room_later, room_later[mixes | 1 << index])
    bottoms = sorted({category.from_khz for category, _ in categories})
    states = np.array([[0, 0, *bottoms]])
    ways: NDArray[Any] = np.ones(1, np.int64 if formula < 2**63 else object)
    cells = 0
    for done, (category, bit) in enumerate(categories, 1):
        own = 2 + bottoms.index(category.from_khz)
        free = np.minimum(category.to_khz - states[:, own], room_later[states[:, 0] | bit] - states[:, 1])
        choices = np.maximum(free, 0) // category.lot_khz + 1
        cells += int(choices.sum()) * states.shape[1]
        if cells > _MOST_STATE_CELLS:
            return None
        states, ways = states.repeat(choices, axis=0), ways.repeat(choices)
        width = (np.arange(len(states)) - (choices.cumsum() - choices).repeat(choices)) * category.lot_khz
        states[width > 0, 0] |= bit
        states[:, 1 : own + 1] += width[:, None]
        states[:, own:] = np.maximum(states[:, own:], states[:, own, None])
        to_come = {later.from_khz for later, _ in categories[done:]}
        states, ways = _merged(states[:, [True, True, *(bottom in to_come for bottom in bottoms)]], ways)
        bottoms = sorted(to_come)
    return int(ways[states[:, 1] <= room[states[:, 0]]].sum())


def range_bound(categories: Sequence[PlacedCategory]) -> int:
    """The screen of each category's own range only."""
    return prod((c.to_khz - c.from_khz) // c.lot_khz + 1 for c in categories)


def _with_any_lots(ways: NDArray[Any], width: int) -> NDArray[Any]:
    padded = np.concatenate([ways, np.zeros(-len(ways) % width, object)])
    return padded.reshape(-1, width).cumsum(axis=0).ravel()[: len(ways)]


def _merged(states: NDArray[np.int64], ways: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[Any]]:
    order = np.lexsort(states.T)
    states = states[order]
    firsts = np.flatnonzero(np.append(True, (states[1:] != states[:-1]).any(axis=1)))
    return states[firsts], np.add.reduceat(ways[order], firsts)
