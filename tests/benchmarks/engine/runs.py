"""Each timing runs in a fresh process: its memory is its own, no table is left over, and it can be ended."""

import multiprocessing
import resource
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import median
from time import perf_counter

from tests.benchmarks.engine.peers import PEERS
from wdp_core.errors import Cancelled
from wdp_core.principal import find_winners, solve
from wdp_core.problem import Problem, Settings
from wdp_core.spectrum import dot
from wdp_core.tables import band_tables

_GRACE = 1.0


@dataclass(frozen=True)
class Timing:
    seconds: float
    result: object = None
    """None if the time ran out."""
    peak_mb: float = 0


def time_winners(problem: Problem, limit: float, *, threads: int = 1) -> Timing:
    """The median of five, or of as many as two seconds hold. It includes reading the bids, but not the band tables."""
    return _apart(_winners, problem, limit, threads)


def time_outcome(problem: Problem, limit: float, *, threads: int) -> Timing:
    """One cold run: band tables, winners and all prices."""
    return _apart(_outcome, problem, limit, threads)


def time_peer(problem: Problem, limit: float, peer: str) -> Timing:
    return _apart(_peer, problem, limit, peer)


def _winners(problem: Problem, limit: float, threads: int) -> Iterator[Timing | None]:
    band_tables(problem.spectrum)
    yield None
    times = []
    while len(times) < 5 and sum(times) < min(2, limit / 2):
        began = perf_counter()
        winners = find_winners(problem, _settings(limit, threads))
        times.append(perf_counter() - began)
    held_back = problem.reserves if problem.reserve == "reserve-bidder" else problem.spectrum.empty
    yield Timing(median(times), sum(bid.amount - dot(held_back, bid.package) for bid in winners.bids))


def _outcome(problem: Problem, limit: float, threads: int) -> Iterator[Timing | None]:
    yield None
    began = perf_counter()
    outcome = solve(problem, _settings(limit, threads))
    yield Timing(perf_counter() - began, (outcome.winners, outcome.coalitions))


def _peer(problem: Problem, limit: float, peer: str) -> Iterator[Timing | None]:
    solver = PEERS[peer](problem)
    yield None
    began = perf_counter()
    total = solver.solve(limit)
    yield Timing(limit if total is None else min(limit, perf_counter() - began), total)


def _settings(limit: float, threads: int) -> Settings:
    deadline = perf_counter() + limit
    return Settings(threads=threads, cancelled=lambda: perf_counter() > deadline)


def _apart(task: Callable[..., Iterator[Timing | None]], problem: Problem, limit: float, option: object) -> Timing:
    """A task yields None when its clock starts, then its timing."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_serve, args=(theirs, task, problem, limit, option))
    child.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(limit + _GRACE) else Timing(limit)
    finally:
        child.kill()
        child.join()


def _serve(
    pipe: Connection, task: Callable[..., Iterator[Timing | None]], problem: Problem, limit: float, option: object
) -> None:
    try:
        for timing in task(problem, limit, option):
            pipe.send(timing and replace(timing, peak_mb=_peak_mb()))
    except Cancelled:
        pipe.send(Timing(limit, peak_mb=_peak_mb()))


def _peak_mb() -> float:
    """With that of a HiGHS process, if `auto` started one."""
    if sys.platform != "linux":
        return (
            sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)) / 2**20
        )
    # On Linux the process's own ru_maxrss starts from its parent's.
    own = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM"))
    return (int(own.split()[1]) + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1024
