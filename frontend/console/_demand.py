"""A closed clock round as the auctioneer reads it: demand, excess, its causes and the next prices."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial

from django.utils.safestring import mark_safe

from auction.award import Award
from auction.models import Auction
from bidding.models import Round, RoundKind
from frontend.charts import line_chart_svg
from frontend.public._drawings import Figure, layout_figures, range_figures
from frontend.public._wording import percent
from frontend.templatetags.figures import money, number
from wdp_core.excess import excess_reasons
from wdp_core.spectrum import Money, Vector, dot

_reasons = lru_cache(maxsize=16)(excess_reasons)


@dataclass(frozen=True)
class DemandLine:
    category: str
    price: Money
    demand: int
    excess: int
    next_price: Money | None
    reason: str

    @property
    def rise(self) -> str:
        if not self.price or self.next_price in (None, self.price):
            return "–"
        return percent(round(Fraction(100 * (self.next_price or 0), self.price) - 100, 1))


@dataclass(frozen=True)
class RoundResult:
    round: Round
    lines: list[DemandLine]
    figures: list[Figure]
    has_next: bool

    @property
    def in_excess(self) -> int:
        return sum(line.excess > 0 for line in self.lines)

    @property
    def value(self) -> Money:
        return dot(self.round.price_vector, tuple(self.round.demand))


def round_result(auction: Auction, round_: Round, following: Round | None) -> RoundResult:
    spectrum, packages = auction.award.spectrum, _packages(auction, round_)
    has_next = following is not None and following.kind == RoundKind.CLOCK
    next_prices = following.prices if following and has_next else [None] * len(spectrum.ids)
    reasons = _reasons(spectrum, packages) if any(round_.excess) else {}
    lines = [
        DemandLine(category, price, demand, excess, next_price, reasons.get(category, "") if excess else "")
        for category, price, demand, excess, next_price in zip(
            spectrum.ids, round_.prices, round_.demand, round_.excess, next_prices, strict=True
        )
    ]
    notes = {
        line.category: f"Demand {line.demand:,}, " + (f"{line.excess:,} in excess" if line.excess else "no excess")
        for line in lines
        if line.demand
    }
    figures = range_figures(spectrum, notes) if any(round_.excess) else layout_figures(spectrum, packages)
    return RoundResult(round_, lines, figures, has_next)


def course_charts(award: Award, rounds: Iterable[Round]) -> list[Figure]:
    """How the clock has gone, once there are two rounds to compare."""
    closed = [round_ for round_ in rounds if round_.demand and not round_.void]
    if len(closed) < 2:
        return []
    numbers = [round_.number for round_ in closed]
    points = {
        "Demanded": [award.points_of(tuple(round_.demand)) for round_ in closed],
        "In excess": [award.points_of(tuple(round_.excess)) for round_ in closed],
    }
    value = {"Value": [dot(round_.price_vector, tuple(round_.demand)) for round_ in closed]}
    return [
        Figure(title, mark_safe(line_chart_svg(title, numbers, series, label=label)))
        for title, series, label in (
            ("Demand, in points", points, number),
            ("Value of the bids", value, partial(money, award=award)),
        )
    ]


def _packages(auction: Auction, round_: Round) -> tuple[Vector, ...]:
    """The bids that made up the round's demand. A bidder's may have been struck out before the close, or since."""
    spectrum = auction.award.spectrum
    bids = list(round_.bids.order_by("bidder__name").values_list("content__package", "bidder__bids_stand"))
    everyone = tuple(spectrum.vector(counts) for counts, _ in bids)
    standing = tuple(spectrum.vector(counts) for counts, stands in bids if stands)
    demand = tuple(round_.demand)
    return next((packages for packages in (standing, everyone) if spectrum.total(packages) == demand), (demand,))
