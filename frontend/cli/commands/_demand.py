"""A demand as it is typed on the command line: `ID=N`, or `ID=2+2` for two bidders."""

import argparse
import difflib
from collections.abc import Sequence
from typing import TYPE_CHECKING

from auction.errors import BadInput, Fault

if TYPE_CHECKING:
    from wdp_core.spectrum import Spectrum, Vector

_MOST_DIGITS = 15


def add_demand_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("award", metavar="AWARD", help="the award file (TOML)")
    demand = parser.add_argument(
        "demand", nargs="+", default=[], metavar="ID=N", help="a category's lots; ID=2+2 is two bidders with 2 each"
    )
    # With nargs="*", argparse would refuse a demand that comes after an option.
    demand.required = False
    parser.add_argument("--json", action="store_true", help="print JSON, not a table")


def read_demand(spectrum: "Spectrum", words: Sequence[str]) -> "list[Vector]":
    """A package for each bidder. Raises BadInput with every faulty word."""
    from wdp_core.problem import MAX_BIDDERS

    shares: dict[str, list[int]] = {}
    faults = []
    for word in words:
        category, equals, lots = (part.strip() for part in word.rpartition("="))
        counts = [count.strip() for count in lots.split("+")]
        if not equals or not category:
            cause = "write a category and its lots as ID=N"
        elif category not in spectrum.index:
            cause = f"the award has no category {category!r}{_suggestion(spectrum, category)}"
        elif category in shares:
            cause = f"{category} is given twice; for two bidders write {category}=2+2"
        elif not all(count.isdecimal() and len(count) <= _MOST_DIGITS for count in counts):
            cause = f"lots are whole numbers of zero or more, of up to {_MOST_DIGITS} digits, with + between bidders"
        elif len(counts) > MAX_BIDDERS:
            cause = f"the limit is {MAX_BIDDERS:,} bidders"
        else:
            shares[category] = [int(count) for count in counts]
            continue
        faults.append(Fault(repr(word if len(word) <= 60 else word[:60] + "…"), cause))
    if faults:
        raise BadInput("demand", faults)
    return [
        spectrum.vector({category: held[bidder] for category, held in shares.items() if bidder < len(held)})
        for bidder in range(max(map(len, shares.values()), default=0))
    ]


def _suggestion(spectrum: "Spectrum", typed: str) -> str:
    by_folded = {category.casefold(): category for category in spectrum.ids}
    close = difflib.get_close_matches(typed.casefold(), by_folded, n=1)
    return f"; did you mean {by_folded[close[0]]!r}?" if close else ""
