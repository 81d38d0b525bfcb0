"""One run of HiGHS, with no gap. It needs nothing else of the project, so that it can also be run as a script.

The script reads a pickled job and writes pickled messages: pairs of best and bound, then the result.
"""

import os
import pickle
import sys
from collections.abc import Callable
from threading import Thread
from time import monotonic
from typing import Any

import highspy
import numpy as np

Job = dict[str, Any]
Result = tuple[str, float, list[int]]
"""The status ("optimal", "none" or HiGHS's own words), the bound, and the variables above a half."""


def minimise(job: Job, poll: Callable[[float, float], None]) -> Result:
    """`poll` is told the best and the bound, and may stop the run by raising."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, setting in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}.items():
        highs.setOptionValue(option, setting)
    width, whole = len(job["costs"]), job["whole"]
    highs.addVars(width, job["lows"], job["highs"])
    highs.changeColsCost(width, np.arange(width, dtype=np.int32), job["costs"])
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
    for rows in job["rows"]:
        highs.addRows(*rows)
    failures: list[BaseException] = []

    def on_event(event: Any) -> None:
        # An exception must not unwind through the solver's own frames.
        try:
            poll(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
        except BaseException as failure:
            failures.append(failure)
        # HiGHS ignores its own `objective_bound` option in an integer programme.
        if failures or event.data_out.mip_dual_bound > job["cutoff"]:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(on_event)
    highs.run()
    if failures:
        raise failures[0]
    status, info = highs.getModelStatus(), highs.getInfo()
    hopeless = status == highspy.HighsModelStatus.kInterrupt and info.mip_dual_bound > job["cutoff"]
    if status == highspy.HighsModelStatus.kInfeasible or hopeless:
        return "none", 0, []
    if status != highspy.HighsModelStatus.kOptimal:
        return highs.modelStatusToString(status), 0, []
    taken = np.flatnonzero(np.array(highs.getSolution().col_value) > 0.5)
    return "optimal", min(info.mip_dual_bound, info.objective_function_value), taken.tolist()


def _serve() -> None:
    job, due = pickle.load(sys.stdin.buffer), 0.0
    # The solver may print; only messages may reach the parent.
    messages = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)

    def leave_with_parent() -> None:
        os.read(0, 1)
        os._exit(1)

    def poll(best: float, bound: float) -> None:
        nonlocal due
        if monotonic() > due:
            due = monotonic() + 0.1
            messages.write(pickle.dumps((best, bound)))

    Thread(target=leave_with_parent, daemon=True).start()
    messages.write(pickle.dumps(minimise(job, poll)))


if __name__ == "__main__":
    _serve()
