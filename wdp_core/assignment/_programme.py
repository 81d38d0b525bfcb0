"""A 0-1 programme, solved exactly for values of any size: HiGHS solves the relaxations, and whole numbers decide.

Any multipliers of the rows give a true bound, so HiGHS's are rounded and the bound is worked out exactly.
Its tolerances can slow the search, but cannot lose a plan.
"""

import heapq
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from numpy.typing import NDArray

from wdp_core.assignment._relaxation import Flags, Objective, Relaxation, Terms
from wdp_core.assignment._watch import stop_if_cancelled
from wdp_core.problem import Settings

_UNIT = 1 << 24
"""Values are multiplied by this, so that rounding the multipliers costs far less than one unit."""

_RESOLUTION = 10**6
"""HiGHS is not asked to tell apart values closer than its largest cost divided by this."""

_WHOLE = 1e-6


@dataclass(frozen=True)
class _Node:
    ones: Flags
    allowed: Flags
    objective: Objective


class Programme:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._values: list[int] = []
        self._rows: list[tuple[Terms, int]] = []
        self._choices: list[NDArray[np.intp]] = []
        self._best: Flags | None = None
        self._to_beat = 0

    def variable(self, value: int = 0) -> int:
        self._values.append(value * _UNIT)
        return len(self._values) - 1

    def require(self, terms: Mapping[int, int], total: int) -> None:
        self._rows.append((terms, total))

    def branch_on(self, variables: list[int]) -> None:
        """Name variables of which every solution has exactly one, listed so that neighbours are alike."""
        self._choices.append(np.array(variables))

    def maximise(self, *, at_least: int, enough: int | None) -> set[int] | None:
        """The variables that are 1 in a best solution; None if none is worth `at_least`.

        A solution worth more than `enough` ends the search early.
        """
        self._to_beat = at_least * _UNIT
        size = len(self._values)
        relaxation = Relaxation(self._rows, size)
        values = np.array(self._values, dtype=object)
        root = _Node(np.zeros(size, bool), np.ones(size, bool), Objective.of(values, 0, np.ones(size, bool)))
        order = count()
        waiting = [(-sum(self._values), next(order), root)]
        while waiting and -waiting[0][0] >= self._to_beat:
            nodes = [heapq.heappop(waiting)[2]]
            while nodes:
                stop_if_cancelled(self._settings)
                bound, nodes = self._explore(relaxation, nodes[0])
                for other in nodes[1:]:
                    heapq.heappush(waiting, (-bound, -next(order), other))
            if enough is not None and self._best is not None and values[self._best].sum() > enough * _UNIT:
                break
        return None if self._best is None else set(np.flatnonzero(self._best).tolist())

    def _explore(self, relaxation: Relaxation, node: _Node) -> tuple[int, list[_Node]]:
        """A bound for the node, and the parts of it that may hold something better, the likeliest first."""
        solved = relaxation.solve(node.objective, node.ones, node.allowed)
        if solved is None:
            return 0, []
        levels, reduced, constant = solved
        rounded = levels > 0.5
        if relaxation.holds(rounded) and (value := constant + reduced[rounded].sum()) >= self._to_beat:
            self._best, self._to_beat = rounded, value + _UNIT
        free = node.allowed & ~node.ones
        gains = reduced > 0
        bound = constant + reduced[node.ones | free & gains].sum()
        margin = bound - self._to_beat
        if margin < 0:
            return bound, []
        settled = free & (abs(reduced) > margin)
        node = _Node(node.ones | settled & gains, node.allowed & ~(settled & ~gains), node.objective)
        free &= ~settled
        if margin * _RESOLUTION < node.objective.scale:
            # What is still free has reduced costs within the margin: as the objective, they magnify what is left.
            return bound, [replace(node, objective=Objective.of(reduced, constant, free))]
        return bound, self._branches(node, levels, free)

    def _branches(self, node: _Node, levels: NDArray[np.float64], free: Flags) -> list[_Node]:
        """Cut the most evenly divided choice in two; where every choice is made, decide a single variable."""
        if not free.any():
            return [] if np.array_equal(node.ones, levels > 0.5) else [node]
        widest, halves = _WHOLE, None
        for choice in self._choices:
            below = np.cumsum(levels[choice] * free[choice])
            balance = np.minimum(below, below[-1] - below)
            if balance.max() > widest:
                cut = int(np.argmax(balance))
                cut = (cut + len(balance) - 1 - int(np.argmax(balance[::-1]))) // 2
                lower, upper = choice[: cut + 1], choice[cut + 1 :]
                widest, halves = balance.max(), (upper, lower) if below[cut] > 0.5 else (lower, upper)
        if halves is None:
            variable = np.argmax(free * (1 + np.minimum(levels, 1 - levels)))
            ones, allowed = node.ones.copy(), node.allowed.copy()
            ones[variable], allowed[variable] = True, False
            return [replace(node, ones=ones), replace(node, allowed=allowed)]
        nodes = []
        for barred in halves:
            allowed = node.allowed.copy()
            allowed[barred] = False
            if not node.ones[barred].any():
                nodes.append(replace(node, allowed=allowed))
        return nodes
