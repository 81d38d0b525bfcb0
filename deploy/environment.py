"""Reading settings from the environment. A bad value is refused with the variable's name."""

import os
from pathlib import Path
from urllib.parse import SplitResult, urlsplit

from auction.errors import Refusal

ROOT = Path(__file__).resolve().parent.parent
_FLAGS = {"1": True, "true": True, "yes": True, "on": True, "0": False, "false": False, "no": False, "off": False}


class CannotRun(Refusal):
    """The machine or the settings do not allow the command. The message says what to change."""


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def flag(name: str) -> bool:
    value = text(name, "0")
    if value.lower() not in _FLAGS:
        raise CannotRun(f"{name} must be 1 or 0, not {value!r}.")
    return _FLAGS[value.lower()]


def number(name: str, default: int, *, least: int = 1) -> int:
    value = text(name, str(default))
    if not (value.isascii() and value.isdigit()) or int(value) < least:
        raise CannotRun(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def choice(name: str, default: str, choices: tuple[str, ...]) -> str:
    value = text(name, default).lower()
    if value not in choices:
        raise CannotRun(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value


def url(name: str, schemes: tuple[str, ...], default: str = "") -> SplitResult:
    """The error never repeats the value, which may hold a password."""
    try:
        parts = urlsplit(text(name, default))
        if parts.scheme in schemes and parts.port != 0:
            return parts
    except ValueError:
        pass
    starts = " or ".join(f"{scheme}://" for scheme in schemes)
    raise CannotRun(f"{name} must be an address that starts with {starts}, with a valid port if it has one.")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def data_folder() -> Path:
    """Where the keys and the embedded database live: `.data` in a checkout, else the user's data folder."""
    if named := text("BANDCLOCK_DATA_DIR"):
        return Path(named).expanduser().resolve()
    if (ROOT / "manage.py").exists():
        return ROOT / ".data"
    return Path(text("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "bandclock"


def make_private(folder: Path) -> Path:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise CannotRun(f"Cannot make the folder {folder}: {error.strerror}. Set BANDCLOCK_DATA_DIR.") from None
    return folder
