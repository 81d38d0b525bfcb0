"""A workbook as a grid.

openpyxl shows a cell's formula or its saved value but never both, so it would read an uncalculated formula as an
empty cell, which means no lots. Hence the cells are read here.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain, islice

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import column_index_from_string

from auction._input import MAX_NAME_LENGTH, bad_file, quoted
from auction.sheets._archive import Archive
from auction.sheets._grid import HEADER_ROWS, MAX_ROWS, Fractional, Grid, Row, Unreadable, column_letters
from wdp_core.problem import MAX_AMOUNT, MAX_CATEGORIES

_MAX_SHEETS = 100
_MAX_STYLES = 100_000
_MAX_FILLED_COLUMN = MAX_CATEGORIES + 100
_DATE = "date"
_FORMAT_CURRENCY = re.compile(r'\[\$([^\]-]+)|"\s?([£€$¥])\s?"|([£€¥])')


def xlsx_grid(data: bytes, source: str, score: Callable[[list[str]], int]) -> Grid | None:
    """The one visible sheet that has a header, or None when no sheet has."""
    workbook = _Workbook(data, source)
    grids = []
    for name, part in workbook.sheets.items():
        rows = workbook.rows(part)
        top = list(islice(rows, HEADER_ROWS))
        scores = [score(cells) for _, cells in top]
        if any(scores):
            at = scores.index(max(scores))
            shown = name if len(workbook.sheets) > 1 else ""
            grids.append(
                (scores[at], len(top) > at + 1, Grid(top[:at], top[at], chain(top[at + 1 :], rows), sheet=shown))
            )
    with_bids = [grid for known, filled, grid in grids if known > 1 and filled]
    if len(with_bids) > 1:
        names = ", ".join(quoted(grid.sheet) for grid in with_bids)
        raise bad_file(source, f"several sheets look like lists of bids ({names}); keep just one")
    return with_bids[0] if with_bids else max(grids, key=lambda entry: entry[0])[2] if grids else None


class _Workbook:
    def __init__(self, data: bytes, source: str) -> None:
        self._source = source
        self._archive = Archive(data, source)
        main = next((part for kind, part in self._links("").values() if kind == "officeDocument"), "")
        if not main.endswith(".xml") or main.startswith(("word/", "ppt/")):
            raise bad_file(source, "this is not an Excel workbook (.xlsx); save it as one, or as CSV")
        links = self._links(main)
        parts = dict(links.values())
        self.sheets = self._visible_sheets(main, links)
        self._strings = self._shared_strings(parts["sharedStrings"]) if "sharedStrings" in parts else []
        self._formats = self._telling_formats(parts["styles"]) if "styles" in parts else {}

    def rows(self, part: str) -> Iterator[Row]:
        """The rows that are not empty."""
        cells: list[str] = []
        number, column = 0, -1
        value: str | None = None
        formula = False
        try:
            for tag, attributes, text, parent in self._archive.elements(part):
                if tag == "v":
                    value = text
                elif tag == "c":
                    reference = attributes.get("r")
                    column = _column(reference.rstrip("0123456789")) if reference else column + 1
                    if (value or formula) and (cell := self._cell(attributes, value)):
                        if not len(cells) <= column < _MAX_FILLED_COLUMN:
                            cause = "there is a value far beyond the table, or out of order"
                            raise bad_file(self._source, cause, f"column {column_letters(column)}")
                        if column > len(cells):
                            cells += [""] * (column - len(cells))
                        cells.append(cell)
                    value, formula = None, False
                elif tag == "f":
                    formula = True
                elif tag == "t" and parent != "rPh":
                    value = (value or "") + text
                elif tag == "row":
                    number = int(attributes.get("r", number + 1))
                    if number > MAX_ROWS:
                        raise self._archive.damaged()
                    if cells:
                        yield number, cells
                    cells, column = [], -1
        except (ValueError, IndexError, OverflowError):
            raise self._archive.damaged() from None

    def _cell(self, attributes: dict[str, str], value: str | None) -> str:
        kind = attributes.get("t", "n")
        if value is None or (not value and kind != "str"):
            return Unreadable("a formula with no saved value (open the file in a spreadsheet and save it again)")
        if kind == "s":
            return (
                self._strings[int(value)] if value.strip().isdigit() else Unreadable("a broken reference to its text")
            )
        if kind in ("str", "inlineStr"):
            return _cell_text(value)
        if kind == "e":
            return Unreadable(f"the error {quoted(value)}")
        if kind == "b":
            return Unreadable("TRUE or FALSE")
        shown_as = self._formats.get(attributes.get("s", "0"))
        if kind == "d" or shown_as == _DATE:
            return Unreadable("a date or a time")
        number = value if len(value) < 16 and value.isdigit() else _number(float(value))
        return shown_as + number if shown_as and type(number) is str else number

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        links = {}
        for tag, link, _, _ in islice(self._archive.elements(listing), _MAX_STYLES) if listing in self._archive else ():
            if tag == "Relationship":
                target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
                links[link.get("Id", "")] = (link.get("Type", "").rpartition("/")[2], target)
        return links

    def _visible_sheets(self, main: str, links: dict[str, tuple[str, str]]) -> dict[str, str]:
        sheets: dict[str, str] = {}
        for tag, sheet, _, _ in self._archive.elements(main):
            if tag == "sheet" and sheet.get("state", "visible") == "visible":
                link = next((value for key, value in sheet.items() if key.endswith(":id")), "")
                if link not in links or links[link][1] in sheets.values() or sheet.get("name", "") in sheets:
                    raise self._archive.damaged()
                sheets[sheet.get("name", "")] = links[link][1]
                if len(sheets) > _MAX_SHEETS:
                    raise bad_file(self._source, f"the workbook has more than {_MAX_SHEETS} sheets")
        return sheets

    def _shared_strings(self, part: str) -> list[str]:
        strings: list[str] = []
        pieces = []
        for tag, _, text, parent in self._archive.elements(part):
            if tag == "t" and parent != "rPh":
                pieces.append(text)
            elif tag == "si":
                strings.append(_cell_text("".join(pieces)))
                pieces.clear()
        return strings

    def _telling_formats(self, part: str) -> dict[str, str]:
        """The styles that show a number as a date or with a currency sign, as saving it as CSV would."""
        codes = {str(number): code for number, code in BUILTIN_FORMATS.items() if is_date_format(code)}
        styles = []
        for tag, attributes, _, parent in islice(self._archive.elements(part), 10 * _MAX_STYLES):
            if (tag, parent) == ("numFmt", "numFmts"):
                codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")[:255]
            elif (tag, parent) == ("xf", "cellXfs"):
                styles.append(attributes.get("numFmtId", "0"))
        shown = {number: _shown_as(code) for number, code in codes.items()}
        return {str(style): shown[number] for style, number in enumerate(styles) if shown.get(number)}


def _shown_as(code: str) -> str:
    if sign := _FORMAT_CURRENCY.search(code):
        return next(filter(None, sign.groups()))
    return _DATE if is_date_format(code) else ""


@cache
def _column(letters: str) -> int:
    return column_index_from_string(letters) - 1


def _number(value: float) -> str:
    if not abs(value) <= MAX_AMOUNT:
        return Unreadable(f"a number above {MAX_AMOUNT:,}, of which a spreadsheet loses digits")
    # =100*1.1 is saved as 110.00000000000001, but is 110 in the 15 digits that a spreadsheet keeps.
    if float(f"{value:.15g}") == round(value) and abs(value - round(value)) < 0.001:
        return str(round(value))
    return Fractional(repr(value))


def _cell_text(text: str) -> str:
    """Cut well past the length of any valid cell, because one shared text can fill a million of them."""
    if "_x" in text:
        text = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text)
    return text.strip()[: 3 * MAX_NAME_LENGTH]
