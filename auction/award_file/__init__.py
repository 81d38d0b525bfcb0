"""Reads an award from its TOML file. Every fault is reported at once, with its line, key and cause."""

import os
import re
import tomllib
from decimal import Decimal, InvalidOperation
from typing import Any

from auction._decoding import decode
from auction._input import bad_file, quoted, read_file
from auction.award import Award
from auction.award_file._build import build
from auction.award_file._document import Document
from auction.award_file._lines import deepest_line
from auction.award_file._names import check_names
from auction.award_file._options import check_options
from auction.award_file._package_rules import check_package_rules
from auction.award_file._room import check_room

__all__ = ["decode_award", "parse_award", "read_award"]

_MAX_CHARACTERS = 1_000_000
_MAX_DEPTH = 8
_SLIPS = {
    "[“”‘’]": "; use straight quotation marks",
    "[\xa0\u202f]": "; retype its no-break spaces",
    r"= *\d+,\d": "; write a number as 1_250_000 or 1.7, without commas",
}


def read_award(path: str | os.PathLike[str]) -> Award:
    return parse_award(decode_award(read_file(path), str(path)), str(path))


def decode_award(data: bytes, source: str = "award") -> str:
    """The text of an award file, however its editor saved it."""
    return decode(data, source)


def parse_award(text: str, source: str = "award") -> Award:
    """The award that this TOML text describes. `source` names the file in the BadInput that a fault raises."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    document = Document(text, _parse_toml(text, source), source)
    check_names(document)
    check_room(document)
    check_options(document)
    document.raise_faults()
    award = build(document)
    check_package_rules(document, award)
    document.raise_faults()
    return award


def _parse_toml(text: str, source: str) -> dict[str, Any]:
    if len(text) > _MAX_CHARACTERS:
        raise bad_file(source, f"an award may have at most {_MAX_CHARACTERS:,} characters, not {len(text):,}")
    # tomllib recurses on brackets and takes quadratic memory over a dotted key.
    if line := deepest_line(text, _MAX_DEPTH):
        raise bad_file(source, f"brackets or keys are nested more than {_MAX_DEPTH} deep", f"line {line}")
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        cause, _, position = str(error).rpartition(" (at ")
        numbers = re.findall(r"\d+", position)
        line = int(numbers[0]) if numbers else text.rstrip().count("\n") + 1
        words = text.split("\n")[line - 1]
        hint = next((hint for characters, hint in _SLIPS.items() if re.search(characters, words)), "")
        place = f"line {line}" + (f", column {numbers[1]}" if numbers else "")
        raise bad_file(
            source, f"{quoted(words.strip())} is not valid TOML: {cause[0].lower()}{cause[1:200]}{hint}", place
        ) from None
    except (ValueError, InvalidOperation):
        found = re.search(r"(?<![\d_])[\d_]{600}|[eE][+-]?[\d_]{18}", text)
        line = text.count("\n", 0, found.start() if found else 0) + 1
        raise bad_file(source, "a number has far too many digits", f"line {line}") from None
