"""How a long assignment lets its caller follow and stop it."""

from wdp_core.errors import Cancelled
from wdp_core.problem import Progress, Settings
from wdp_core.spectrum import Money


def stop_if_cancelled(settings: Settings) -> None:
    if settings.cancelled and settings.cancelled():
        raise Cancelled("The assignment was cancelled.")


def report(settings: Settings, step: str, total: Money | None = None) -> None:
    """`total` is the winning total, once it is proved."""
    stop_if_cancelled(settings)
    if settings.on_progress:
        settings.on_progress(Progress(step, total, total))
