"""Shows a solve's progress on a terminal, and turns Ctrl-C into a request to stop."""

import shutil
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from types import FrameType

from wdp_core.errors import Cancelled
from wdp_core.problem import Progress, Settings

_CLEAR_LINE = "\r\x1b[K"


@contextmanager
def watching(settings: Settings) -> Iterator[Settings]:
    """The engine's threads cannot be interrupted, so the first Ctrl-C asks them to stop. A second ends the process."""
    stop = threading.Event()

    def interrupt(_number: int, _frame: FrameType | None) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    on_terminal = sys.stderr.isatty()
    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield replace(settings, cancelled=stop.is_set, on_progress=_show if on_terminal else None)
    finally:
        signal.signal(signal.SIGINT, previous)
        if on_terminal:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
    if stop.is_set():
        raise Cancelled("The solve was cancelled.")


def _show(progress: Progress) -> None:
    figures = [f"{label} {value:,}" for label, value in (("best", progress.best), ("bound", progress.bound)) if value]
    line = ", ".join([progress.step, *figures])[: shutil.get_terminal_size().columns - 1]
    print(_CLEAR_LINE + line, end="", file=sys.stderr, flush=True)
