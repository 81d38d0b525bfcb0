"""The rows of a grid as bids."""

from collections.abc import Callable, Iterable
from operator import itemgetter
from typing import NamedTuple

from auction._input import MAX_FILE_BYTES, quoted
from auction.award import Award
from auction.errors import BadInput, Fault, Refusal
from auction.sheets._amounts import grouping_of, read_amount
from auction.sheets._cells import BidderNames, LotCounts, readable
from auction.sheets._grid import Fractional, Grid, column_letters
from auction.sheets._header import Columns, Headings
from wdp_core.problem import MAX_BIDDERS, MAX_BIDS
from wdp_core.spectrum import Money, Vector

_MAX_FAULTS = 10_000
"""Enough for two faults in every row of a full supplementary list."""
_MAX_COUNTS = MAX_FILE_BYTES
"""Rows times categories: as many as the largest CSV file could spell out."""


class BidRow(NamedTuple):
    row: int
    bidder: str
    package: Vector
    amount: Money


Check = Callable[[BidRow], Iterable[str]]
_Draft = tuple[int, str | None, Vector | None, str]
"""A row whose amount is still text, because the other amounts tell how to read it. None marks a faulty part."""


class BidReader:
    def __init__(self, grid: Grid, source: str, award: Award, headings: Headings, bidder: str | None) -> None:
        self._grid, self._source, self._award, self._headings = grid, source, award, headings
        self._lots, self._bidders = LotCounts(), BidderNames(bidder, from_csv=grid.delimiter is not None)
        self._faults: list[tuple[int, Fault]] = []

    def read(self, check: Check | None) -> list[BidRow]:
        number, cells = self._grid.header
        columns, faults = self._headings.columns(cells)
        for column, cause in faults:
            self._fault(number, column, cause)
        if columns is None:
            raise self._refusal()
        self._check_titles(columns)
        bids = self._bids(self._drafts(columns))
        self._check_total(bids)
        if check:
            for bid in bids:
                for cause in check(bid):
                    self._fault(bid.row, "", cause)
        if self._faults:
            raise self._refusal()
        return bids

    def _drafts(self, columns: Columns) -> list[_Draft]:
        drafts: list[_Draft] = []
        packages: dict[Vector, Vector] = {}
        short = []
        width = len(columns.names)
        read = [columns.amount, *columns.lots] + ([] if columns.bidder is None else [columns.bidder])
        needed = max(read) + 1
        unheaded = [index for index, name in enumerate(columns.names) if name is None]
        most = min(MAX_BIDS, _MAX_COUNTS // width)
        count_of, first = self._lots.__getitem__, columns.lots[0]
        lots_of = itemgetter(*columns.lots) if len(columns.lots) > 1 else itemgetter(slice(first, first + 1))
        for seen, (number, cells) in enumerate(row for row in self._grid.body if any(row[1])):
            if seen >= most:
                size = "" if most == MAX_BIDS else f" of {width:,} columns"
                self._fault(number, "", f"a file may have at most {most:,} bids{size}")
                raise self._refusal()
            given = len(cells)
            if given < width:
                cells = cells + [""] * (width - given)
            if (unheaded or given > width) and self._has_stray_cell(number, cells, [*unheaded, *range(width, given)]):
                continue
            amount = cells[columns.amount]
            if not amount.isdigit() and self._is_no_bid(cells, read, columns):
                continue
            if given < needed and self._grid.delimiter:
                short.append((number, given))
            try:
                package = tuple(map(count_of, lots_of(cells)))
                drafts.append(
                    (number, self._bidder(number, cells, columns), packages.setdefault(package, package), amount)
                )
            except Refusal:
                self._report_lots(number, cells, columns)
                drafts.append((number, self._bidder(number, cells, columns), None, amount))
        # Some spreadsheets drop the empty cells that end a row. Where zeros are written out, a cell has been lost.
        for number, given in short if self._lots.zeros_are_written else ():
            self._fault(number, "", f"the row has {given} of the header's {width} cells")
        return drafts

    def _is_no_bid(self, cells: list[str], read: list[int], columns: Columns) -> bool:
        """Whether the row is blank but for notes, or is the header again, as in files joined end to end."""
        amount = cells[columns.amount].strip()
        if not amount:
            return not any(cells[index].strip() for index in read)
        return amount[0] in "aA" and all(self._headings.name(cells[index]) == columns.names[index] for index in read)

    def _has_stray_cell(self, number: int, cells: list[str], unheaded: list[int]) -> bool:
        index = next((index for index in unheaded if cells[index].strip()), None)
        if index is not None:
            split = self._grid.delimiter == "," and len(cells) > len(self._grid.header[1])
            hint = "; an amount or a name with commas needs quotation marks" if split else ""
            cause = f"{quoted(cells[index])} is in a column with no heading{hint}"
            self._fault(number, f"column {column_letters(index)}", cause)
        return index is not None

    def _bidder(self, number: int, cells: list[str], columns: Columns) -> str | None:
        try:
            name = self._bidders["" if columns.bidder is None else cells[columns.bidder]]
        except Refusal as refusal:
            self._fault(number, 'column "bidder"', str(refusal))
            return None
        if len(self._bidders.spellings) > MAX_BIDDERS:
            self._fault(number, 'column "bidder"', f"a file may have at most {MAX_BIDDERS:,} bidders")
            raise self._refusal()
        return name

    def _report_lots(self, number: int, cells: list[str], columns: Columns) -> None:
        for category, index in zip(self._award.spectrum.ids, columns.lots, strict=True):
            try:
                self._lots[cells[index]]
            except Refusal as refusal:
                self._fault(number, f"column {quoted(category)}", str(refusal))

    def _bids(self, drafts: list[_Draft]) -> list[BidRow]:
        # Semicolons part the cells where a comma may be the decimal mark.
        texts = (text for _, _, _, text in drafts if type(text) is str)
        grouping = grouping_of(texts, presumed=None if self._grid.delimiter == ";" else ",")
        bids = []
        for number, bidder, package, text in drafts:
            try:
                if isinstance(text, Fractional):
                    raise Refusal(f"{text} has a fraction of a unit; amounts are whole numbers")
                amount = read_amount(readable(text), self._award.currency, grouping)
            except Refusal as refusal:
                self._fault(number, 'column "amount"', str(refusal))
                continue
            if bidder is None or package is None:
                continue
            if any(package):
                bids.append(BidRow(number, bidder, package, amount))
            elif amount:
                self._fault(number, "", f"the row offers {amount:,} for no lots")
        return bids

    def _check_titles(self, columns: Columns) -> None:
        """Sorting a sheet can carry its header down among the bids, which must not then pass for titles."""
        for number, cells in self._grid.above:
            filled = {index: cell.strip() for index, cell in enumerate(cells)}
            has_amount = any(character.isdigit() for character in filled.get(columns.amount, ""))
            counts = [count for index in columns.lots if (count := filled.get(index))]
            if has_amount and counts and all(count.replace(".", "").replace(",", "").isdigit() for count in counts):
                self._fault(
                    number, "", f"this looks like a bid, but stands above the header in row {self._grid.header[0]}"
                )

    def _check_total(self, bids: list[BidRow]) -> None:
        if len(bids) > 2 and "total" in bids[-1].bidder.lower() and 2 * bids[-1].amount == sum(b.amount for b in bids):
            self._fault(bids.pop().row, "", "this looks like a total of the rows above, not a bid; remove it")

    def _fault(self, number: int, column: str, cause: str) -> None:
        sheet = self._grid.sheet and f"sheet {quoted(self._grid.sheet)}"
        self._faults.append((number, Fault(", ".join(filter(None, [sheet, f"row {number}", column])), cause)))
        if len(self._faults) >= _MAX_FAULTS:
            raise self._refusal(Fault("", f"checking stopped after {_MAX_FAULTS:,} faults"))

    def _refusal(self, *last: Fault) -> BadInput:
        return BadInput(self._source, [*(fault for _, fault in sorted(self._faults, key=lambda f: f[0])), *last])
