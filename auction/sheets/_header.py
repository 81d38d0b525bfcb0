"""Which column of a bids file is which."""

import re
from dataclasses import dataclass
from decimal import Decimal

from auction._input import MAX_NAME_LENGTH, folded, quoted, suggestion
from auction.award import Award
from auction.sheets._amounts import is_sign_of
from auction.sheets._grid import Unreadable, as_written, column_letters
from wdp_core.problem import MAX_CATEGORIES

INFORMATIVE_COLUMNS = ("floor", "cap", "points", "note")
"""Downloads carry these for the bidder's benefit, and the reader passes over them."""

_AMOUNT_WITH_UNIT = re.compile(r"amount ?[(\[]?(?:in )?(?P<unit>[^)\]]+)[)\]]?")
_NUMBER = re.compile(r"[0-9]{1,15}([.,][0-9]{1,15})?")
_MOST_SUGGESTIONS = 20


@dataclass(frozen=True)
class Columns:
    names: list[str | None]
    """For each column, the award's spelling of its heading. None stands for no heading."""
    bidder: int | None
    amount: int
    lots: list[int]


class Headings:
    def __init__(self, award: Award, *, needs_bidder: bool) -> None:
        self._award = award
        self.required = ["bidder"] * needs_bidder + ["amount", *award.spectrum.ids]
        self._known = {folded(name): name for name in (*INFORMATIVE_COLUMNS, "bidder", *self.required)}
        # A spreadsheet takes the heading 2.60 for a number, and saves it as 2.6 or 2,6.
        numeric = [(_as_number(name), name) for name in award.spectrum.ids if _NUMBER.fullmatch(name)]
        values = [value for value, _ in numeric]
        self._numeric = {value: name for value, name in numeric if values.count(value) == 1}

    def score(self, cells: list[str]) -> int:
        """How much a row looks like the header. Numbers count for nothing by themselves: any bid has some."""
        names = {self.name(cell) for cell in set(cells[: 2 * MAX_CATEGORIES])} - {None, *INFORMATIVE_COLUMNS}
        return 0 if names <= set(self._numeric.values()) else len(names) if names & {"amount", "bidder"} else 1

    def name(self, cell: str) -> str | None:
        if len(cell) > 2 * MAX_NAME_LENGTH or isinstance(cell, Unreadable):
            return None
        heading = folded(cell)
        if name := self._known.get(heading) or self._known.get(as_written(heading)):
            return name
        if (amount := _AMOUNT_WITH_UNIT.fullmatch(heading)) and is_sign_of(amount["unit"], self._award.currency):
            return "amount"
        return self._numeric.get(_as_number(heading)) if _NUMBER.fullmatch(heading) else None

    def columns(self, cells: list[str]) -> tuple[Columns | None, list[tuple[str, str]]]:
        """The columns, unless a needed one is missing, and the header's faults as (column, cause)."""
        found: dict[str, int] = {}
        faults = []
        names = [self.name(cell) or (cell if cell.strip() else None) for cell in cells]
        missing = [name for name in self.required if name not in names]
        for index, cell in enumerate(cells):
            name, column = self.name(cell), f"column {column_letters(index)}"
            if name in found and name not in INFORMATIVE_COLUMNS:
                faults.append((column, f"{quoted(cell)} repeats the heading of column {column_letters(found[name])}"))
            elif name:
                found.setdefault(name, index)
            elif isinstance(cell, Unreadable):
                faults.append((column, f"the heading is {cell}"))
            elif cell.strip():
                hint = suggestion(cell, missing or self._known.values()) if len(faults) < _MOST_SUGGESTIONS else ""
                hint = hint or '; remove it, or head it "note" to have it passed over'
                faults.append((column, f"{quoted(cell.strip())} is not a column of this award's bids{hint}"))
        if missing:
            listed = ", ".join(map(quoted, missing[:20])) + (f" and {len(missing) - 20} more" if missing[20:] else "")
            return None, [*faults, ("", f"the header has no column for {listed}")]
        return Columns(
            names, found.get("bidder"), found["amount"], [found[c] for c in self._award.spectrum.ids]
        ), faults


def _as_number(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))
