"""HiGHS on a model: whole values in, a proposal and a safe bound out, and a run that can always be stopped."""

import pickle
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from math import ceil, isfinite
from subprocess import PIPE, Popen
from typing import IO, NamedTuple, cast

import numpy as np

from wdp_core._winners import highs_run
from wdp_core._winners.highs_run import Job, Result
from wdp_core._winners.market import Chosen
from wdp_core._winners.model import Model, Row
from wdp_core._winners.rows import Array
from wdp_core._winners.watch import Watch
from wdp_core.errors import TooLarge

_COST_BITS = 24
_DOUBT = 1e-3
"""How far HiGHS's bound may be out once costs are scaled to _COST_BITS: a thousand times its tolerances."""

_MOST_ENTRIES_IN_PROCESS = 8_000
"""On larger models HiGHS can go minutes without looking for an interrupt, so it gets a process that can be ended."""


class Answer(NamedTuple):
    chosen: Chosen
    bound: int
    """No allocation is worth more, with the doubt allowed for."""


class Highs:
    def __init__(self, model: Model) -> None:
        self._lows, self._highs = np.array(model.lows, float), np.array(model.highs, float)
        self._whole = np.flatnonzero(model.whole).astype(np.int32)
        self._rows = _matrix(model.rows)
        self._entries = sum(len(terms) for terms, _, _ in model.rows)

    def maximise(self, values: Array, allowed: Array, least: int, rows: Sequence[Row], watch: Watch) -> Answer | None:
        """What HiGHS takes to be best, or None if nothing comes near `least`."""
        count, scale = len(values), 1 << max(0, int(values[allowed].max(initial=0)).bit_length() - _COST_BITS)
        costs, highs = np.zeros(len(self._lows)), self._highs.copy()
        costs[:count], highs[:count] = np.where(allowed, -values, 0) / scale, allowed
        cutoff = (1 - 2 * least) / (2 * scale) + _DOUBT
        job = {"costs": costs, "lows": self._lows, "highs": highs, "whole": self._whole, "cutoff": cutoff}

        def whole(cost: float) -> int:
            return int(ceil((_DOUBT - cost) * 2**20) * scale >> 20)

        def poll(best: float, bound: float) -> None:
            reached = max(0, -whole(-best)) if isfinite(best) else None
            watch.report(reached, max(least, whole(bound)) if isfinite(bound) else None)
            watch.check()

        job["rows"] = [self._rows, _matrix(rows)]
        watch.check()
        if self._entries <= _MOST_ENTRIES_IN_PROCESS:
            status, bound, taken = highs_run.minimise(job, poll)
        else:
            status, bound, taken = _minimise_apart(job, poll, watch)
        if status not in ("optimal", "none"):
            raise TooLarge(f"Integer programming ended without a proof: {status}.")
        if status == "none" or bound > cutoff:
            return None
        return Answer(tuple(bid for bid in taken if bid < count), whole(bound))


def _minimise_apart(job: Job, poll: Callable[[float, float], None], watch: Watch) -> Result:
    def converse(requests: IO[bytes], messages: IO[bytes]) -> Result:
        try:
            pickle.dump(job, requests)
            requests.flush()
            while len(message := pickle.load(messages)) == 2:
                poll(*message)
        except (EOFError, OSError, pickle.UnpicklingError):
            return "its process stopped, perhaps for lack of memory", 0, []
        return cast(Result, message)

    command = [sys.executable, "-P", highs_run.__file__]
    # In a session of its own, Ctrl-C reaches only this process, which then ends it.
    child = Popen(command, stdin=PIPE, stdout=PIPE, start_new_session=True)
    with ThreadPoolExecutor(1) as pool:
        try:
            conversation = pool.submit(converse, cast(IO[bytes], child.stdin), cast(IO[bytes], child.stdout))
            watch.wait_for([conversation])
        finally:
            child.kill()
            pool.shutdown()
            child.communicate()
    return conversation.result()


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
