"""Tables as CSV and Excel files in which text stays text and whole numbers stay exact."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain

from auction.errors import Refusal
from auction.sheets._grid import as_text, column_letters
from wdp_core.problem import MAX_AMOUNT

_LONGEST_CELL = 32_767
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def write_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with the mark that Excel needs. An int is a number, None is an empty cell, and all else is text."""
    file = io.StringIO()
    csv.writer(file).writerows(
        [cell if cell is None or type(cell) is int else as_text(str(cell)) for cell in row]
        for row in chain([header], rows)
    )
    return file.getvalue().encode("utf-8-sig", "backslashreplace")


def write_xlsx(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """As `write_csv`, except that a number with more digits than a spreadsheet keeps is written as text."""
    from openpyxl import Workbook  # slow to import, and only downloads need it
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    table = [[_stored(value) for value in row] for row in chain([header], rows)]
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "Bandclock"
    sheet = workbook.create_sheet("Sheet1")
    sheet.freeze_panes = "A2"
    # A column too narrow for its amounts would show them, and save them to CSV, without their digits.
    for index, column in enumerate(zip(*table, strict=False)):
        longest = max(len(f"{value:,}" if isinstance(value, int) else value or "") for value in set(column))
        sheet.column_dimensions[column_letters(index)].width = min(max(longest, 6) + 3, 60)

    def cell_for(value: str | int | None, *, bold: bool) -> object:
        if value is None or (isinstance(value, int) and abs(value) < 1000):
            return value
        cell = WriteOnlyCell(sheet, value)
        if isinstance(value, str):
            cell.data_type = "s"
            cell.quotePrefix = as_text(value).startswith("'")
            cell.number_format = "@" if bold else "General"
        else:
            cell.number_format = "#,##0"
        if bold:
            cell.font = Font(bold=True)
        return cell

    for number, row in enumerate(table):
        sheet.append([cell_for(value, bold=number == 0) for value in row])
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def _stored(value: object) -> str | int | None:
    if value is None or (type(value) is int and abs(value) <= MAX_AMOUNT):
        return value
    text = _NEEDS_ESCAPE.sub(lambda character: f"_x{ord(character[0]):04X}_", str(value))
    if len(text) > _LONGEST_CELL:
        raise Refusal(f"A text of {len(text):,} characters does not fit in an Excel cell. Download CSV instead.")
    return text
