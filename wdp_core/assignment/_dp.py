"""The best plan as a longest path, in the graph of layouts with the winners' names put back."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Mapping
from math import factorial, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdp_core.assignment._layouts import Layouts
from wdp_core.assignment._site import Kind, Option, Plan, Site
from wdp_core.assignment._watch import stop_if_cancelled
from wdp_core.errors import TooLarge
from wdp_core.problem import Settings
from wdp_core.spectrum import Run

_FIELD_BITS = 32
_FIELD = (1 << _FIELD_BITS) - 1
_PLACED = _FIELD


class _Layer(NamedTuple):
    """The moves out of one layer's states, state by state: those of state s begin at `firsts[s]`."""

    firsts: NDArray[np.int32]
    heads: NDArray[np.int32]
    labels: NDArray[np.int32]


class PathSearch:
    """Built once for a band; each solve is then one pass over its arrays.

    A state is one integer: a field for the node, and one for each winner that numbers the runs it has
    been given so far. Once it has them all they are forgotten, and the move is labelled with its option.
    """

    def __init__(self, layouts: Layouts, budget: int, settings: Settings) -> None:
        self._layouts, self._budget, self._settings = layouts, budget, settings
        self._winners = list(layouts.site.runs)
        self._begun: list[Option] = [()]
        self._labels: dict[str, dict[Option, int]] = {winner: {} for winner in self._winners}
        self._completed: list[Plan] = [{}]
        holders = defaultdict(list)
        for position, runs in enumerate(layouts.site.runs.values()):
            for kind in runs:
                holders[kind].append(_FIELD_BITS * (position + 1))
        self._check_size(_least_moves(layouts.site))
        self._layers = self._unfold(holders)

    def best(self, values: Mapping[str, Mapping[Option, int]], fixed: Plan, *, enough: int | None = None) -> Plan:
        bonus = 1 + sum(max(each.values(), default=0) for each in values.values())
        worth = np.zeros(len(self._completed), dtype=np.int64 if bonus * (len(fixed) + 1) < 2**63 else object)
        for winner, each in values.items():
            worth[[self._labels[winner][option] for option in each]] = list(each.values())
        for winner, option in fixed.items():
            worth[self._labels[winner][option]] += bonus
        ahead = [np.zeros(1, dtype=worth.dtype)]
        for layer in reversed(self._layers):
            ahead.append(np.maximum.reduceat(worth[layer.labels] + ahead[-1][layer.heads], layer.firsts[:-1]))
        plan: Plan = {}
        state = 0
        for layer, rest in zip(self._layers, ahead[-2::-1], strict=True):
            moves = slice(layer.firsts[state], layer.firsts[state + 1])
            move = moves.start + np.argmax(worth[layer.labels[moves]] + rest[layer.heads[moves]])
            plan |= self._completed[layer.labels[move]]
            state = layer.heads[move]
        return plan

    def _unfold(self, holders: Mapping[Kind, list[int]]) -> list[_Layer]:
        steps = self._layouts.steps
        takers = {run: holders[Kind.of(run)] for run in {run for out in steps for run, _ in out if run}}
        gifts: dict[tuple[int, int, Run], tuple[int, int] | None] = {}
        layers, moves = [], 0
        states = {0: 0}
        for _ in range(self._layouts.site.demand.total() + 1):
            following: dict[int, int] = {}
            firsts, heads, labels = array("i", [0]), array("i"), array("i")
            for state in states:
                tail = state & _FIELD
                for run, node in steps[tail]:
                    moved = state - tail + node
                    if run is None:
                        heads.append(following.setdefault(moved, len(following)))
                        labels.append(0)
                        continue
                    for shift in takers[run]:
                        if (begun := state >> shift & _FIELD) != _PLACED:
                            if (key := (shift, begun, run)) not in gifts:
                                gifts[key] = self._give(*key)
                            if gift := gifts[key]:
                                heads.append(following.setdefault(moved + gift[0], len(following)))
                                labels.append(gift[1])
                firsts.append(len(heads))
                self._check_size(moves + len(heads))
            layers.append(_Layer(*(np.array(column, dtype=np.int32) for column in (firsts, heads, labels))))
            states, moves = following, moves + len(heads)
        return layers

    def _give(self, shift: int, begun: int, run: Run) -> tuple[int, int] | None:
        """What giving a winner one more run adds to the state, and the move's label; None if it needs no such run."""
        winner = self._winners[shift // _FIELD_BITS - 1]
        needed, runs = self._layouts.site.runs[winner], (*self._begun[begun], run)
        if not Counter(map(Kind.of, runs)) <= needed:
            return None
        if len(runs) < needed.total():
            self._begun.append(runs)
            return (len(self._begun) - 1 - begun) << shift, 0
        self._labels[winner][runs] = len(self._completed)
        self._completed.append({winner: runs})
        return (_PLACED - begun) << shift, self._labels[winner][runs]

    def _check_size(self, moves: int) -> None:
        stop_if_cancelled(self._settings)
        if moves > self._budget:
            raise TooLarge(
                f"The dynamic programme needs more than {self._budget:,} moves for {self._layouts.site.band}. "
                "Use the auto or the mip engine."
            )


def _least_moves(site: Site) -> int:
    """Shows some bands to be too large at once. A category's runs can come in any order, so there is a state
    for each subset of its holders, and one for each way of dealing them all but their last runs."""
    least = 0
    for room in site.rooms:
        held = [n for runs in site.runs.values() for kind, n in runs.items() if kind.category == room.category]
        deals = factorial(sum(held) - len(held)) // prod(factorial(n - 1) for n in held)
        least = max(least, len(held) << len(held), deals)
    return least
