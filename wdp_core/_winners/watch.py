"""What one solve may use, and how its threads hear from the caller."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from threading import Event, get_ident
from typing import Any, TypeVar

from wdp_core.errors import Cancelled
from wdp_core.problem import Progress, Settings

T = TypeVar("T")

_POLL_SECONDS = 0.02


@dataclass(frozen=True, kw_only=True)
class Watch:
    threads: int
    memory: int
    """In bytes."""
    stopped: Callable[[], bool]
    report: Callable[[int | None, int | None], None]
    """Takes the best total so far and a bound, in the values of the solve."""

    def check(self) -> None:
        _check(self.stopped)

    def until(self, event: Event) -> "Watch":
        return replace(self, stopped=lambda: event.is_set() or self.stopped())

    def in_units_of(self, unit: int) -> "Watch":
        return replace(self, report=lambda best, bound: self.report(best and best * unit, bound and bound * unit))

    def unreported(self) -> "Watch":
        """For solves that only break ties: their totals mean nothing to the caller."""
        return replace(self, report=lambda best, bound: None)

    def wait_for(self, futures: Iterable[Future[Any]]) -> None:
        """Raises the first failure among them."""
        _wait(futures, self.stopped)


class Caller:
    """Runs the settings' callbacks only on the thread that started the solve, which may hold a database connection."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._thread = settings, get_ident()
        self._stop = Event()
        self._news: deque[Progress] = deque()

    def watch(self, step: str, scale: int = 1, extra: int = 0) -> Watch:
        """For a solve whose totals are `extra` plus `scale` times money. Its best never falls, nor its bound rises."""
        latest = Progress(step)
        self._news.append(latest)

        def report(best: int | None, bound: int | None) -> None:
            nonlocal latest
            low, high = latest.best, latest.bound
            if best is not None and best >= extra:
                low = max(low or 0, (best - extra) // scale)
            if bound is not None:
                money = max(0, -((extra - bound) // scale))
                high = money if high is None else min(high, money)
            if (low, high) != (latest.best, latest.bound):
                latest = Progress(step, low, high)
                self._news.append(latest)
            self._tell()

        settings = self._settings
        return Watch(threads=settings.threads, memory=settings.memory_mb << 20, stopped=self._stopped, report=report)

    def two_at_a_time(self, task: Callable[[str], T], items: Sequence[str]) -> list[T]:
        """The first failure stops the other tasks, and is the one that is raised."""
        with ThreadPoolExecutor(2) as pool:
            futures = [pool.submit(task, item) for item in items]
            try:
                _wait(futures, self._stopped)
            except BaseException:
                self._stop.set()
                pool.shutdown(cancel_futures=True)
                raise
        self._tell()
        return [future.result() for future in futures]

    def _tell(self) -> None:
        while self._news and get_ident() == self._thread:
            progress = self._news.popleft()
            if self._settings.on_progress:
                self._settings.on_progress(progress)

    def _stopped(self) -> bool:
        self._tell()
        if self._settings.cancelled and get_ident() == self._thread and self._settings.cancelled():
            self._stop.set()
        return self._stop.is_set()


def _check(stopped: Callable[[], bool]) -> None:
    if stopped():
        raise Cancelled("The solve was cancelled.")


def _wait(futures: Iterable[Future[Any]], stopped: Callable[[], bool]) -> None:
    pending = set(futures)
    while pending:
        done, pending = wait(pending, _POLL_SECONDS, FIRST_EXCEPTION)
        for future in done:
            future.result()
        _check(stopped)
