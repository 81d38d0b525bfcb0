"""What one solve may use, and how its threads hear from the caller."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace
from threading import Event, get_ident
from typing import Any

from wdp_core.errors import Cancelled
from wdp_core.problem import Progress, Settings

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
        if self.stopped():
            raise Cancelled("The solve was cancelled.")

    def until(self, event: Event) -> "Watch":
        return replace(self, stopped=lambda: event.is_set() or self.stopped())

    def in_units_of(self, unit: int) -> "Watch":
        return replace(self, report=lambda best, bound: self.report(best and best * unit, bound and bound * unit))

    def unreported(self) -> "Watch":
        """For solves that only break ties: their totals mean nothing to the caller."""
        return replace(self, report=lambda best, bound: None)

    def wait_for(self, futures: Iterable[Future[Any]]) -> None:
        pending = set(futures)
        while pending := wait(pending, _POLL_SECONDS).not_done:
            self.check()


class Caller:
    """Runs the settings' callbacks only on the thread that started the solve, which may hold a database connection."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._thread = settings, get_ident()
        self._cancelled = False
        self._latest: Progress | None = None
        self._told: Progress | None = None

    def watch(self, step: str, scale: int, extra: int) -> Watch:
        """For a solve whose totals are `extra` plus `scale` times money. Its best never falls, nor its bound rises."""
        self._latest = Progress(step)

        def report(best: int | None, bound: int | None) -> None:
            before = self._latest or Progress(step)
            low, high = before.best, before.bound
            if best is not None and best >= extra:
                low = max(low or 0, (best - extra) // scale)
            if bound is not None:
                money = max(0, -((extra - bound) // scale))
                high = money if high is None else min(high, money)
            self._latest = Progress(step, low, high)
            self._tell()

        settings = self._settings
        return Watch(threads=settings.threads, memory=settings.memory_mb << 20, stopped=self._stopped, report=report)

    def _tell(self) -> None:
        latest = self._latest
        if self._settings.on_progress and latest and latest != self._told and get_ident() == self._thread:
            self._told = latest
            self._settings.on_progress(latest)

    def _stopped(self) -> bool:
        self._tell()
        if self._settings.cancelled and get_ident() == self._thread and self._settings.cancelled():
            self._cancelled = True
        return self._cancelled
