"""The linear relaxation of a 0-1 programme, solved by HiGHS and restated in whole numbers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from wdp_core.errors import EngineError

Terms = Mapping[int, int]
Flags = NDArray[np.bool_]
Integers = NDArray[np.object_]

_LARGEST_COST = 1 << 10
_DUAL_BITS = 40


class Objective(NamedTuple):
    """Worth `constant` + `values` · x where the rows hold. HiGHS sees `costs`: the values relative to `scale`."""

    values: Integers
    constant: int
    scale: int
    costs: NDArray[np.float64]

    @classmethod
    def of(cls, values: Integers, constant: int, free: Flags) -> "Objective":
        scale = abs(values[free]).max(initial=0)
        return cls(values, constant, scale, (values * free * _LARGEST_COST / (scale or 1)).astype(float))


class Solved(NamedTuple):
    """HiGHS's levels, and the objective less its multipliers times the rows: the same wherever the rows hold."""

    levels: NDArray[np.float64]
    reduced: Integers
    constant: int


class Relaxation:
    """Equations in variables from 0 to 1. Every variable stands in some equation."""

    def __init__(self, rows: Sequence[tuple[Terms, int]], size: int) -> None:
        entries = sorted(
            (variable, row, factor) for row, (terms, _) in enumerate(rows) for variable, factor in terms.items()
        )
        self._variable, self._row, self._factor = np.array(entries, dtype=np.int32).T.copy()
        self._totals = np.array([total for _, total in rows])
        self._firsts = np.searchsorted(self._variable, np.arange(size)).astype(np.int32)
        self._all = np.arange(size, dtype=np.int32)
        self._objective: Objective | None = None
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        totals, zeros, none = self._totals.astype(float), np.zeros(size), np.zeros(0, dtype=np.int32)
        self._highs.addRows(len(rows), totals, totals, 0, none, none, np.zeros(0))
        self._highs.addCols(
            size, zeros, zeros, zeros + 1, len(entries), self._firsts, self._row, self._factor.astype(float)
        )

    def holds(self, ones: Flags) -> bool:
        return np.array_equal(np.bincount(self._row, self._factor * ones[self._variable]), self._totals)

    def solve(self, objective: Objective, ones: Flags, allowed: Flags) -> Solved | None:
        """None if it is proved that no solution lies within these bounds."""
        highs, size = self._highs, len(self._all)
        if objective is not self._objective:
            self._objective = objective
            highs.changeColsCost(size, self._all, -objective.costs)
        highs.changeColsBounds(size, self._all, ones.astype(float), allowed.astype(float))
        for _ in range(2):
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                solution = highs.getSolution()
                multipliers = -_whole(solution.row_dual) * objective.scale // (_LARGEST_COST << _DUAL_BITS)
                reduced = objective.values - self._combined(multipliers)
                return Solved(np.array(solution.col_value), reduced, objective.constant + multipliers @ self._totals)
            if status == highspy.HighsModelStatus.kInfeasible and self._refuted(ones, allowed):
                return None
            highs.clearSolver()
        raise EngineError(f"HiGHS gave no answer that can be proved: {highs.modelStatusToString(status)}.")

    def _refuted(self, ones: Flags, allowed: Flags) -> bool:
        """Whether HiGHS's ray adds the rows up to an equation that nothing within the bounds can meet."""
        multipliers = _whole(self._highs.getDualRay()[2])  # type: ignore[attr-defined]
        row = self._combined(multipliers)
        least, most = (row[ones | allowed & side].sum() for side in (row < 0, row > 0))
        return not least <= multipliers @ self._totals <= most

    def _combined(self, multipliers: Integers) -> Integers:
        return np.add.reduceat(multipliers[self._row] * self._factor, self._firsts)


def _whole(floats: Sequence[float]) -> Integers:
    return np.array([round(each * 2**_DUAL_BITS) for each in floats], dtype=object)
