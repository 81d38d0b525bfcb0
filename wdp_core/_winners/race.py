"""`auto`: one engine gets a head start, then the other joins in, and the first proof counts."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from threading import Event, Lock
from time import monotonic
from typing import TypeVar

from wdp_core._winners.watch import Watch
from wdp_core.errors import Cancelled, TooLarge

T = TypeVar("T")


def race(favourite: Callable[[Watch], T], challenger: Callable[[Watch], T], head_start: float, watch: Watch) -> T:
    """An engine that finds the problem too large leaves it to the other."""
    joins_at, over, lock = monotonic() + head_start, Event(), Lock()
    started: list[Future[T]] = []

    def challenge() -> T:
        answer = challenger(watch.until(over))
        over.set()
        return answer

    def stopped() -> bool:
        with lock:
            if not started and monotonic() > joins_at:
                started.append(pool.submit(challenge))
        return over.is_set() or watch.stopped()

    with ThreadPoolExecutor(1) as pool:
        try:
            return favourite(replace(watch, stopped=stopped))
        except Cancelled:
            if not over.is_set():
                raise
            return started[0].result()
        except TooLarge as refusal:
            try:
                watch.wait_for(started)
                return started[0].result() if started else challenger(watch)
            except TooLarge as second:
                raise TooLarge(f"{refusal} {second}") from None
        finally:
            over.set()
