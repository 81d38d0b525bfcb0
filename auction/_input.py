"""What the award and bids readers share: bounded reading, names, and quoting a file's words in a message."""

import difflib
import heapq
import os
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from auction.errors import BadInput, Fault

MAX_FILE_BYTES = 50_000_000
MAX_LOTS = 10_000
MAX_NAME_LENGTH = 200

_LONGEST_QUOTE = 60
_JOINERS = dict.fromkeys([0x200C, 0x200D])
"""Invisible, but part of ordinary spelling in Persian and in the scripts of India."""


def bad_file(source: str, cause: str, place: str = "") -> BadInput:
    return BadInput(source, [Fault(place, cause)])


def read_file(path: str | os.PathLike[str]) -> bytes:
    """A file's bytes. One that is missing, unreadable or over the size limit is BadInput."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise bad_file(str(path), "there is no such file") from None
    except IsADirectoryError:
        raise bad_file(str(path), "this is a folder, not a file") from None
    except OSError as error:
        raise bad_file(str(path), f"the file cannot be read ({error.strerror})") from None
    check_size(len(data), str(path))
    return data


def check_size(size: int, source: str) -> None:
    if size > MAX_FILE_BYTES:
        raise bad_file(source, f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")


def folded(name: str) -> str:
    """What is left of a name once case, spacing and Unicode form are set aside."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().translate(_JOINERS).split())


def hidden_character(text: str) -> str | None:
    """The code of the first character that cannot be seen, or that steers a terminal or the direction of text."""
    for character in text.translate(_JOINERS):
        if unicodedata.category(character) in ("Cc", "Cf", "Cs", "Zl", "Zp") or character in "\ufffe\uffff":
            return f"U+{ord(character):04X}"
    return None


def quoted(text: str) -> str:
    """A file's own words, made short and safe to print."""
    short = text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."
    return '"' + "".join(c if c.isprintable() or c in "\xa0\u202f" else ascii(c)[1:-1] for c in short) + '"'


def suggestion(word: str, known: Iterable[str]) -> str:
    """`; did you mean "x"?` for the known word that is most like this one, if any is close."""
    spellings = {folded(name): name for name in known}
    wanted = folded(word[:MAX_NAME_LENGTH])
    close = [wanted] if wanted in spellings else []
    if not close and len(wanted) <= _LONGEST_QUOTE:
        # difflib is slow, so it sees only the names that share the most pairs of letters.
        pairs = {wanted[at : at + 2] for at in range(len(wanted))}
        likely = heapq.nlargest(5, spellings, key=lambda name: (sum(pair in name for pair in pairs), -len(name)))
        close = difflib.get_close_matches(wanted, likely, n=1)
    return f"; did you mean {quoted(spellings[close[0]])}?" if close else ""
