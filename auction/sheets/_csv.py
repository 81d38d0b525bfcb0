"""Delimited text as a grid. The delimiter is the one under which some row makes the best header."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice

from auction._input import bad_file
from auction.sheets._grid import HEADER_ROWS, MAX_COLUMNS, MAX_ROWS, Grid, Row

_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=(?P<delimiter>[^\w"\n])"?[,;\t ]*', re.IGNORECASE)
_LONGEST_LINE = 250_000


def csv_grid(text: str, source: str, score: Callable[[list[str]], int]) -> Grid | None:
    """None when no row names a known column."""
    if text.count("\n") > MAX_ROWS:
        raise bad_file(source, f"the file has more than {MAX_ROWS:,} lines")
    lines = text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        number = next(number for number, line in enumerate(lines, 1) if len(line) > _LONGEST_LINE)
        raise bad_file(source, f"the line is longer than {_LONGEST_LINE:,} characters", f"row {number}")
    declared = _DECLARATION.fullmatch(lines[0])
    delimiters = declared["delimiter"] if declared else _DELIMITERS
    filled = list(islice((n for n, line in enumerate(lines) if line.strip(_DELIMITERS + ' "')), HEADER_ROWS))
    best, start, delimiter = 0, 0, ","
    for index in filled:
        for candidate in delimiters:
            if candidate in lines[index] and (known := score(_loose_row(lines, index, candidate))) > best:
                best, start, delimiter = known, index, candidate
        if best > 2:
            break
    if not best:
        return None
    rows = _rows(lines, start, delimiter, source)
    above = [(index + 1, _loose_row(lines, index, delimiter)) for index in filled if index < start]
    return Grid(above, next(rows), rows, delimiter)


def _loose_row(lines: list[str], index: int, delimiter: str) -> list[str]:
    """A row that may be a title, and so need not be good CSV."""
    try:
        return next(csv.reader(lines[index : index + 10], delimiter=delimiter, skipinitialspace=True))[:MAX_COLUMNS]
    except csv.Error:
        return []


def _rows(lines: list[str], start: int, delimiter: str, source: str) -> Iterator[Row]:
    """Rows numbered as a spreadsheet shows them, in which a cell may hold a line break."""
    padding = re.compile(rf'(?<!")" +(?={re.escape(delimiter)}|$)')
    tidy = ((padding.sub('"', line) if '" ' in line else line) + "\n" for line in islice(lines, start, None))
    reader = csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True)
    number, read, width = start, 0, 0
    unpaired = 'a quotation mark (") is not closed, or has text after it'
    try:
        for number, cells in enumerate(reader, start + 1):
            width = width or len(cells)
            # Two stray marks would swallow the bids between them.
            if reader.line_num > read + 1 and any("\n" in c and c.count(delimiter) >= max(width - 1, 2) for c in cells):
                raise bad_file(source, unpaired, f"row {number}")
            if len(cells) > MAX_COLUMNS:
                raise bad_file(source, f"the row has more than {MAX_COLUMNS:,} cells", f"row {number}")
            read = reader.line_num
            yield number, cells
    except csv.Error as error:
        too_long = "limit" in str(error) and reader.line_num == read + 1
        raise bad_file(source, "a cell is far too long" if too_long else unpaired, f"row {number + 1}") from None
