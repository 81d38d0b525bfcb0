"""A bid of any kind in words. `bidder/parts/bid.html` draws it."""

from dataclasses import dataclass
from typing import NamedTuple

from assignment.rules import option_bids
from auction.award import Award
from bidding.models import Round, RoundKind
from bidding.rules.content import package_bids
from wdp_core.assignment import Option, describe_run
from wdp_core.canonical import Json
from wdp_core.spectrum import Money


class Line(NamedTuple):
    what: str
    amount: Money
    band: str = ""
    lots: int = 0
    price: Money = 0
    points: int = 0


@dataclass(frozen=True)
class ShownBid:
    kind: str
    lines: list[Line]
    most: Money
    """The most that the bid could cost."""

    @property
    def points(self) -> int:
        return sum(line.points for line in self.lines)


def show_bid(award: Award, round_: Round, content: Json) -> ShownBid:
    if round_.kind == RoundKind.ASSIGNMENT:
        bids = option_bids(content)
        lines = [Line(name_option(award, o), amount, band) for band in bids for o, amount in bids[band].items()]
        return ShownBid(round_.kind, lines, sum(max(amounts.values()) for amounts in bids.values()))
    rows = package_bids(award, content)
    if round_.kind == RoundKind.SUPPLEMENTARY:
        lines = [Line(award.describe(package), amount, points=award.points_of(package)) for package, amount in rows]
    else:
        columns = zip(award.spectrum.ids, rows[0].package, round_.price_vector, award.points, strict=True)
        lines = [Line(id_, n * price, lots=n, price=price, points=n * points) for id_, n, price, points in columns if n]
    return ShownBid(round_.kind, lines, max((amount for _, amount in rows), default=0))


def name_option(award: Award, option: Option) -> str:
    return "; ".join(name_runs(award, option))


def name_runs(award: Award, option: Option) -> list[str]:
    """An option's frequencies or blocks, with their categories if it has more than one."""
    several = len({run.category for run in option}) > 1
    return [f"{run.category}: " * several + describe_run(award.spectrum, run) for run in option]
