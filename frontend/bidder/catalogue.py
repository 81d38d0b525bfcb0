"""The award's categories in groups, with the prices and demand that a bidder may see."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

from auction.award import Award
from bidding.models import Round
from bidding.queries import closed_clock_rounds
from frontend.bidder.standing import Standing
from wdp_core.assignment import describe_run
from wdp_core.feasibility import most_lots
from wdp_core.spectrum import Category, Money, PlacedCategory, Run, Vector, mhz

DISCLOSED_NAMES = {"aggregate": "Demand", "excess": "Excess demand"}
_FEW = 8
"""So many categories are easier to read without headings between them."""


@dataclass(frozen=True)
class Market:
    """The latest prices that bidders know, and what was disclosed of the last closed round."""

    number: int
    prices: Vector
    earlier_prices: Vector | None = None
    last_number: int | None = None
    disclosed_name: str | None = None
    disclosed: Vector | None = None


@dataclass(frozen=True)
class Item:
    index: int
    id: str
    detail: str
    points: int
    most: int
    reserved: bool
    supply: int | None
    price: Money | None = None
    rise: Money = 0
    disclosed: int | None = None

    @property
    def rise_percent(self) -> str:
        before = (self.price or 0) - self.rise
        tenths = round(Fraction(1000 * self.rise, before)) if before else None
        return "" if tenths is None else f"{tenths // 10}.{tenths % 10}".removesuffix(".0") + "%"


def disclosed_of(round_: Round) -> Vector | None:
    """The one figure for each category that the award lets bidders see, if any."""
    disclosed = round_.disclosed
    return disclosed.excess if disclosed.demand is None else disclosed.demand


def market_of(standing: Standing) -> Market | None:
    closed = list(closed_clock_rounds(standing.auction).reverse()[:2])
    priced = [standing.round, *closed] if standing.round and standing.shows_prices else closed
    if not priced:
        return None
    return Market(
        number=priced[0].number,
        prices=priced[0].price_vector,
        earlier_prices=priced[1].price_vector if priced[1:] else None,
        last_number=closed[0].number if closed else None,
        disclosed_name=DISCLOSED_NAMES.get(standing.auction.award.rules.disclosure) if closed else None,
        disclosed=disclosed_of(closed[0]) if closed else None,
    )


def catalogue(award: Award, *, market: Market | None = None, bidder: str | None = None) -> dict[str, list[Item]]:
    """Items under the title of their band and usage group. `bidder` marks the categories reserved for others."""
    barred = {r.category for r in award.reservations if bidder is not None and bidder not in r.bidders}
    most, titles = most_lots(award.spectrum), _titles(award.spectrum.categories)
    groups: dict[str, list[Item]] = {}
    for index, category in enumerate(award.spectrum.categories):
        item = Item(
            index=index,
            id=category.id,
            detail=_detail(award, category),
            points=award.points[index],
            most=most[index],
            reserved=category.id in barred,
            supply=None if isinstance(category, PlacedCategory) else category.supply,
            price=market.prices[index] if market else None,
            rise=market.prices[index] - market.earlier_prices[index] if market and market.earlier_prices else 0,
            disclosed=market.disclosed[index] if market and market.disclosed else None,
        )
        groups.setdefault(titles[index], []).append(item)
    return groups if len(most) > _FEW else {"All categories": list(chain.from_iterable(groups.values()))}


def _titles(categories: Sequence[Category]) -> list[str]:
    """Plain categories have no band or group, so several whose ids start with one word or number go together."""
    stems = {
        c.id: re.split(r"(?<=\d)\D|(?<=\D)[\W\d_]", c.id)[0] for c in categories if not isinstance(c, PlacedCategory)
    }
    sharing = Counter(stems.values())

    def title(category: Category) -> str:
        if isinstance(category, PlacedCategory):
            return f"Band {category.band}: {category.group}"
        return f"{stems[category.id]} categories" if sharing[stems[category.id]] > 2 else "Other categories"

    return [title(category) for category in categories]


def _detail(award: Award, category: Category) -> str:
    if not isinstance(category, PlacedCategory):
        return f"{category.supply:,} on offer"
    reach = describe_run(award.spectrum, Run(category.id, category.from_khz, category.to_khz))
    return f"{mhz(category.lot_khz)} MHz in {reach}".replace(" MHz", "\N{NO-BREAK SPACE}MHz")
