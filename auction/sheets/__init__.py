"""Bids files as people save them, for `solve` and for uploads alike, and the tables that they download."""

import os

from auction._decoding import decode
from auction._input import bad_file, check_size, quoted, read_file
from auction.award import Award
from auction.sheets._amounts import parse_amount
from auction.sheets._bids import BidReader, BidRow, Check
from auction.sheets._checks import bid_checker
from auction.sheets._csv import csv_grid
from auction.sheets._grid import HEADER_ROWS
from auction.sheets._header import INFORMATIVE_COLUMNS, Headings
from auction.sheets._writing import write_csv, write_xlsx

__all__ = [
    "INFORMATIVE_COLUMNS",
    "BidRow",
    "bid_checker",
    "parse_amount",
    "read_bids",
    "read_bids_file",
    "write_csv",
    "write_xlsx",
]


def read_bids(
    data: bytes,
    source: str,
    award: Award,
    *,
    bidder: str | None = None,
    encoding: str | None = None,
    check: Check | None = None,
) -> list[BidRow]:
    """The bids of a CSV or Excel file in their order, or BadInput with every fault.

    With `bidder`, all rows are that bidder's and need no column to say so. `encoding` is for text without a
    byte-order mark. `check` gives the caller's own causes against a bid, to be reported with the rest.
    """
    check_size(len(data), source)
    headings = Headings(award, needs_bidder=bidder is None)
    if data.startswith(b"PK\x03\x04"):
        from auction.sheets._xlsx import xlsx_grid  # slow to import

        grid = xlsx_grid(data, source, headings.score)
    else:
        text = decode(data, source, encoding=encoding, expected=[*award.spectrum.ids, bidder or ""])
        if not text or text.isspace():
            raise bad_file(source, "the file is empty")
        grid = csv_grid(text, source, headings.score)
    if grid is None:
        columns = ", ".join(map(quoted, headings.required[:6])) + (" and so on" if headings.required[6:] else "")
        raise bad_file(
            source, f"there is no header: one of the first {HEADER_ROWS} rows must name the columns {columns}"
        )
    return BidReader(grid, source, award, headings, bidder).read(check)


def read_bids_file(
    path: str | os.PathLike[str], award: Award, *, encoding: str | None = None, check: Check | None = None
) -> list[BidRow]:
    """`read_bids` for a file on disk."""
    return read_bids(read_file(path), str(path), award, encoding=encoding, check=check)
