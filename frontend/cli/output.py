"""What commands print: tables for people and JSON for programs."""

import json
import unicodedata
from collections.abc import Collection, Iterable, Sequence


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, right: Collection[int] = ()) -> None:
    """Columns with whole numbers, and those whose index is in `right`, are set to the right. None is left blank."""
    body = list(rows)
    flush_right = {column for row in body for column, cell in enumerate(row) if type(cell) is int} | set(right)
    cells = [[_text(cell) for cell in row] for row in [header, *body]]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        print("  ".join(gaps[n] + cell if n in flush_right else cell + gaps[n] for n, cell in enumerate(row)).rstrip())


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2))


def _text(cell: object) -> str:
    return "" if cell is None else f"{cell:,}" if type(cell) is int else str(cell)


def _width(text: str) -> int:
    """The columns that a terminal gives this text."""
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
