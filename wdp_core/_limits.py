"""Plain categories under limits, which may overlap: the fewest lots served in a full vector, and counts of vectors.

Both take the categories one at a time and keep a state for each limit, so they are quick for a long chain of small
limits as well as for one large one.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import prod

from wdp_core.spectrum import Limit

_MOST_STEPS = 300_000

_State = tuple[tuple[int, int], ...]
"""For each limit, the least and the most load that the categories still to come may add."""


@dataclass(frozen=True)
class Tangle:
    """Categories tied together by limits that `caps`, the most lots of each by column, would overload."""

    caps: Mapping[int, int]
    limits: tuple[Limit, ...]


@dataclass(frozen=True)
class _Share:
    """A category's weight in one limit, and the greatest load and weight among the categories after it."""

    limit: int
    weight: int
    load_after: int
    weight_after: int


def overloaded(limits: Sequence[Limit], caps: Mapping[int, int]) -> list[Limit]:
    return [limit for limit in limits if sum(limit.weights[c] * lots for c, lots in caps.items()) > limit.max]


def tangles(limits: Sequence[Limit], caps: Mapping[int, int]) -> Iterator[Tangle]:
    """Categories come in the order of a walk over their limits, which keeps few limits part done at a time."""
    waiting = [
        (limit, [c for c, lots in caps.items() if lots and limit.weights[c]]) for limit in overloaded(limits, caps)
    ]
    while waiting:
        reached = [waiting.pop(0)]
        members: dict[int, int] = {}
        for _, columns in reached:
            new = {column: caps[column] for column in columns if column not in members}
            members |= new
            reached += [entry for entry in waiting if not new.keys().isdisjoint(entry[1])]
            waiting = [entry for entry in waiting if new.keys().isdisjoint(entry[1])]
        yield Tangle(members, tuple(limit for limit, _ in reached))


def fewest_served(tangle: Tangle) -> dict[int, int]:
    """By column, the fewest lots in any vector within the caps and limits to which no lot can be added."""
    states: set[_State] = {tuple((0, limit.max) for limit in tangle.limits)}
    layers: list[tuple[int, list[tuple[_State, int, _State]]]] = []
    steps = 0
    for column, shares in _shares(tangle):
        moves = []
        for state in states:
            for lots, after in _moves(state, tangle.caps[column], shares):
                moves.append((state, lots, after))
                steps += len(shares) + len(state) // 16
                if steps > _MOST_STEPS:
                    from wdp_core._limits_mip import fewest_served_by_mip  # HiGHS is slow to load and seldom needed

                    return fewest_served_by_mip(tangle.caps, tangle.limits)
        layers.append((column, moves))
        states = {after for _, _, after in moves}
    fewest = {}
    for column, moves in reversed(layers):
        finishing = [(state, lots) for state, lots, after in moves if after in states]
        fewest[column] = min(lots for _, lots in finishing)
        states = {state for state, _ in finishing}
    return fewest


def count_vectors(limits: Sequence[Limit], caps: Mapping[int, int]) -> int | None:
    """The vectors within the caps and limits, or None if counting them would take too long."""
    free, count, steps = dict(caps), 1, 0
    for tangle in tangles(limits, caps):
        ways = Counter([tuple(limit.max for limit in tangle.limits)])
        for column, shares in _shares(tangle):
            cap, before, ways = free.pop(column), ways, Counter()
            for rooms, number in before.items():
                most = min(cap, *(rooms[share.limit] // share.weight for share in shares))
                # Up to this count the choice leaves room for all that comes after, so the outcomes are one.
                easy = max(0, min(most, *((rooms[s.limit] - s.load_after) // s.weight for s in shares)))
                steps += (most - easy + 1) * (len(shares) + len(rooms) // 16)
                if steps > 5 * _MOST_STEPS:
                    return None
                for lots in range(easy, most + 1):
                    after = list(rooms)
                    for share in shares:
                        after[share.limit] = min(rooms[share.limit] - lots * share.weight, share.load_after)
                    ways[tuple(after)] += number * (easy + 1 if lots == easy else 1)
        count *= ways.total()
    return count * prod(cap + 1 for cap in free.values())


def _shares(tangle: Tangle) -> list[tuple[int, list[_Share]]]:
    shares: dict[int, list[_Share]] = {column: [] for column in tangle.caps}
    for index, limit in enumerate(tangle.limits):
        load = heaviest = 0
        for column in reversed(shares):
            if weight := limit.weights[column]:
                shares[column].append(_Share(index, weight, load, heaviest))
                load, heaviest = load + weight * tangle.caps[column], max(heaviest, weight)
    return list(shares.items())


def _moves(state: _State, cap: int, shares: Sequence[_Share]) -> Iterator[tuple[int, _State]]:
    """A category gets its cap, or fewer lots and then one of its limits must end too full for another."""
    most = min(state[share.limit][1] // share.weight for share in shares)
    for blocker in (None, *shares):
        bounds = list(state)
        if blocker is not None:
            low, high = bounds[blocker.limit]
            bounds[blocker.limit] = max(low, high - blocker.weight + 1), high
        least = max(0, *(-((share.load_after - bounds[share.limit][0]) // share.weight) for share in shares))
        first, last = (cap, cap) if blocker is None else (0, cap - 1)
        for lots in range(max(first, least), min(last, most) + 1):
            after = list(bounds)
            for share in shares:
                low, high = (bound - lots * share.weight for bound in bounds[share.limit])
                after[share.limit] = max(0, low), min(high, share.load_after + share.weight_after)
            yield lots, tuple(after)
