"""The installation's two secrets: made on first use, readable by the owner only."""

import base64
import contextlib
import os
import re
import secrets
import tempfile
from pathlib import Path

from deploy.environment import CannotRun, make_private, text

VARIABLES = {"secret": "BANDCLOCK_SECRET_KEY", "master": "BANDCLOCK_MASTER_KEY"}
_SHAPES = {
    "secret": (r"\S{50,}", "at least 50 characters without spaces"),
    "master": (r"[A-Za-z0-9_-]{43}=", "32 bytes in URL-safe base64"),
}


def new_key(name: str) -> str:
    return base64.urlsafe_b64encode(secrets.token_bytes(32 if name == "master" else 48)).decode()


def key_file(folder: Path, name: str) -> Path:
    return folder / f"{name}.key"


def load_key(folder: Path, name: str) -> str:
    """The key from its variable, or else from its file, which is made if it is missing."""
    source, key = VARIABLES[name], text(VARIABLES[name])
    if not key:
        path = key_file(folder, name)
        try:
            if not path.exists():
                _create(path, new_key(name))
            source, key = str(path), path.read_text(errors="replace").strip()
        except OSError as error:
            raise CannotRun(f"Cannot use the key file {path}: {error.strerror}.") from None
    pattern, shape = _SHAPES[name]
    if not re.fullmatch(pattern, key):
        raise CannotRun(f"{source} must hold {shape}.")
    return key


def install_key(folder: Path, name: str, key: str) -> None:
    """Make this the folder's key. A different one is moved aside, since another database may need it."""
    path = key_file(folder, name)
    if path.exists() and path.read_text(errors="replace").strip() != key:
        path.rename(path.with_suffix(f".replaced-{secrets.token_hex(4)}"))
    _create(path, key)


def _create(path: Path, key: str) -> None:
    """Linking a finished file into place lets one of several starting processes win, and all read its key."""
    with tempfile.NamedTemporaryFile("w", dir=make_private(path.parent)) as draft:
        draft.write(key + "\n")
        draft.flush()
        os.fsync(draft.fileno())
        with contextlib.suppress(FileExistsError):
            os.link(draft.name, path)
