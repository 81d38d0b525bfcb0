"""A sheet as rows of text, whichever kind of file it came from."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

MAX_COLUMNS = 16_384
MAX_ROWS = 1_048_576
"""Both are Excel's own limits."""
HEADER_ROWS = 100
"""The header must be among this many rows that are not empty."""

Row = tuple[int, list[str]]

_FORMULA_START = r"(?=[\s']*[=+\-@])"


class Fractional(str):
    """A workbook's number that is not whole, so that its point is certainly a decimal one."""


class Unreadable(str):
    """A workbook's cell that holds neither text nor a number. The string says what it holds."""


@dataclass(frozen=True)
class Grid:
    above: list[Row]
    header: Row
    body: Iterator[Row]
    delimiter: str | None = None
    sheet: str = ""
    """The sheet's name, where a workbook has several."""


def as_text(text: str) -> str:
    """Puts an apostrophe where a formula could start; in much of Europe, a CSV cell starts after any semicolon."""
    return re.sub(rf"(^|;){_FORMULA_START}", r"\1'", text)


def as_written(text: str) -> str:
    """Undoes `as_text`."""
    return re.sub(rf"(^|;)'{_FORMULA_START}", r"\1", text)


def column_letters(index: int) -> str:
    """A for 0, as spreadsheets name their columns."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
