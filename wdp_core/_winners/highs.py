"""One run of HiGHS on a model, with no gap, that can be watched and stopped."""

from collections.abc import Sequence
from itertools import chain
from math import ceil, isfinite
from typing import Any, NamedTuple

import highspy
import numpy as np

from wdp_core._winners.market import Chosen
from wdp_core._winners.model import Model, Terms
from wdp_core._winners.rows import Array
from wdp_core._winners.watch import Watch
from wdp_core.errors import TooLarge

_COST_BITS = 24
_DOUBT = 1e-3
"""How far HiGHS's bound may be out once costs are scaled to _COST_BITS: a thousand times its tolerances."""

Row = tuple[Terms, float, float]


class Answer(NamedTuple):
    chosen: Chosen
    bound: int
    """No allocation is worth more, with the doubt allowed for."""


class Highs:
    def __init__(self, model: Model) -> None:
        self._lows, self._highs = np.array(model.lows, float), np.array(model.highs, float)
        self._whole = np.flatnonzero(model.whole).astype(np.int32)
        self._rows = _matrix(model.rows)

    def maximise(self, values: Array, allowed: Array, least: int, rows: Sequence[Row], watch: Watch) -> Answer | None:
        """What HiGHS takes to be best, or None if nothing comes near `least`."""
        count, width = len(values), len(self._lows)
        scale = 1 << max(0, int(values[allowed].max(initial=0)).bit_length() - _COST_BITS)
        costs, tops = np.zeros(width), self._highs.copy()
        costs[:count], tops[:count] = np.where(allowed, -values, 0) / scale, allowed
        cutoff = -(least / scale - 0.5 / scale - _DOUBT)
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "objective_bound": cutoff}
        for option, setting in options.items():
            highs.setOptionValue(option, setting)
        highs.addVars(width, self._lows, tops)
        highs.changeColsCost(width, np.arange(width, dtype=np.int32), costs)
        highs.changeColsIntegrality(len(self._whole), self._whole, np.ones(len(self._whole), np.uint8))
        highs.addRows(*self._rows)
        highs.addRows(*_matrix(rows))
        _run(highs, scale, least, watch)
        status, bound = highs.getModelStatus(), highs.getInfo().mip_dual_bound
        if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kObjectiveBound):
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            raise TooLarge(f"Integer programming ended without a proof: {highs.modelStatusToString(status)}.")
        if bound > cutoff:
            return None
        taken = np.array(highs.getSolution().col_value[:count]) > 0.5
        return Answer(tuple(np.flatnonzero(taken).tolist()), _whole_bound(bound, scale))


def _run(highs: highspy.Highs, scale: int, least: int, watch: Watch) -> None:
    failures: list[BaseException] = []

    def poll(event: Any) -> None:
        # An exception must not unwind through the solver's own frames.
        try:
            if isfinite(bound := event.data_out.mip_dual_bound):
                best = event.data_out.mip_primal_bound
                reached = max(0, ceil((-best - _DOUBT) * scale)) if isfinite(best) else None
                watch.report(reached, max(least, _whole_bound(bound, scale)))
            watch.check()
        except BaseException as failure:
            failures.append(failure)
        if failures:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(poll)
    highs.run()
    if failures:
        raise failures[0]
    watch.check()


def _whole_bound(bound: float, scale: int) -> int:
    return int((_DOUBT - bound) * scale // 1)


def _matrix(rows: Sequence[Row]) -> tuple[int, Array, Array, int, Array, Array, Array]:
    starts = np.cumsum([0, *(len(terms) for terms, _, _ in rows)], dtype=np.int32)
    return (
        len(rows),
        np.array([least for _, least, _ in rows], float),
        np.array([most for _, _, most in rows], float),
        int(starts[-1]),
        starts[:-1],
        np.fromiter(chain.from_iterable(terms for terms, _, _ in rows), np.int32),
        np.fromiter(chain.from_iterable(terms.values() for terms, _, _ in rows), float),
    )
