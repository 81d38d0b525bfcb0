"""What one solve may use, and how it talks to its caller."""

from collections.abc import Callable
from dataclasses import dataclass

from wdp_core.errors import Cancelled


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


def unreported(best: int | None, bound: int | None) -> None:
    """For solves that only break ties: their totals mean nothing to the caller."""
