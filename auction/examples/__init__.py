"""The example awards that come with Bandclock."""

from importlib import resources

from auction._input import quoted
from auction.errors import Refusal

__all__ = ["example_names", "example_text"]

_NAMES = ("demo", "multiband", "digital-dividend")


def example_names() -> tuple[str, ...]:
    """Smallest first."""
    return _NAMES


def example_text(name: str) -> str:
    """The award file of one example."""
    if name not in _NAMES:
        raise Refusal(f"There is no example called {quoted(name)}. The examples are {', '.join(_NAMES)}.")
    return resources.files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8")
