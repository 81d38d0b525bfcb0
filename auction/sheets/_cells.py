"""Counts of lots and names of bidders. Each distinct cell is read once, which keeps a clean file quick."""

import re
import unicodedata

from auction._input import MAX_LOTS, MAX_NAME_LENGTH, folded, hidden_character, quoted
from auction.errors import Refusal
from auction.sheets._grid import Unreadable, as_written

_COUNT = re.compile(r"'?\+?(?P<count>0|[1-9][0-9]{0,14})(?:[.,](?:0{1,2}|0{4,}))?")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!)")


def readable(cell: str) -> str:
    if isinstance(cell, Unreadable):
        raise Refusal(f"the cell holds {cell}")
    return cell


class LotCounts(dict[str, int]):
    def __missing__(self, cell: str) -> int:
        text = readable(cell).strip()
        # An accountant's format shows zero as a dash.
        if text in ("", "-", "–"):
            return self.setdefault(cell, 0)
        number = _COUNT.fullmatch(text)
        if number is None:
            raise Refusal(f"{quoted(text)} is not a number of lots; write a whole number, or nothing for none")
        if int(number["count"]) > MAX_LOTS:
            raise Refusal(f"{quoted(text)} is more lots than any category has")
        return self.setdefault(cell, int(number["count"]))

    @property
    def zeros_are_written(self) -> bool:
        return any(cell.strip() and not count for cell, count in self.items())


class BidderNames(dict[str, str]):
    def __init__(self, only: str | None, *, from_csv: bool) -> None:
        self._only, self._from_csv = only, from_csv
        self.spellings: dict[str, str] = {}

    def __missing__(self, cell: str) -> str:
        if len(cell.strip()) > 2 * MAX_NAME_LENGTH:
            raise Refusal(f"a bidder's name may have at most {MAX_NAME_LENGTH} characters")
        text = as_written(cell.strip()) if self._from_csv else readable(cell)
        name = " ".join(unicodedata.normalize("NFC", text).split())
        if self._only is None:
            return self.setdefault(cell, self._checked(name))
        if name and folded(self._only) not in (folded(cell), as_written(folded(cell))):
            raise Refusal(f"this row is for {quoted(name)}, but the list is that of {quoted(self._only)}")
        return self.setdefault(cell, self._only)

    def _checked(self, name: str) -> str:
        if not name:
            raise Refusal("the bidder is missing")
        if len(name) > MAX_NAME_LENGTH:
            raise Refusal(f"a bidder's name may have at most {MAX_NAME_LENGTH} characters")
        if code := hidden_character(name):
            raise Refusal(f"{quoted(name)} has the control character {code}; remove it")
        if _SPREADSHEET_ERROR.fullmatch(name):
            raise Refusal(f"the cell holds the error {quoted(name)}")
        if (first := self.spellings.setdefault(folded(name), name)) != name:
            raise Refusal(f"{quoted(name)} may or may not be the bidder {quoted(first)}; spell each bidder one way")
        return name
