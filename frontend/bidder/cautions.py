"""Warnings on a check page, about bids that the rules allow but that may be slips. They refuse nothing."""

from collections.abc import Sequence
from typing import NamedTuple

from assignment.rules import OptionBids
from auction.award import Award
from bidding.rules.caps import PackageBid
from bidding.rules.history import ClockHistory
from frontend.templatetags.figures import money
from wdp_core.spectrum import Money, Vector, dot

_FAR_ABOVE_CLOCK_BIDS = 2
_FAR_ABOVE_CLOCK_PRICES = 3
_NAMED_ROWS = 10


class Caution(NamedTuple):
    title: str
    text: str


def of_clock_bid(award: Award, history: ClockHistory, prices: Vector, package: Vector) -> list[Caution]:
    if not any(package) and not history.steps:
        text = "An empty bid in round 1 ends your part in the auction. You will make no clock or supplementary bids."
        return [Caution("You will be out of the auction", text)]
    if not any(package):
        text = (
            "This bid is for no lots, so your eligibility falls to zero and you can bid in no later clock round. "
            "Your earlier bids stay binding, and you can still make supplementary bids, within their caps."
        )
        return [Caution("You will leave the clock", text)]
    cautions, points, amount = [], award.points_of(package), dot(prices, package)
    if points < history.eligibility:
        text = f"Your eligibility will fall from {history.eligibility:,} to {points:,}, and it never rises again."
        cautions.append(Caution("You will lose eligibility", text + ("" if points else " You will leave the clock.")))
    highest = max((amount for _, amount in history.bids()), default=0)
    if highest and amount > _FAR_ABOVE_CLOCK_BIDS * highest:
        text = f"{money(amount, award)} is more than twice your highest bid so far, {money(highest, award)}."
        cautions.append(Caution("This is far above your earlier bids", text))
    return cautions


def of_list(award: Award, rows: Sequence[PackageBid], final_prices: Vector) -> list[Caution]:
    if not rows:
        return [Caution("Your list is empty", "Only your clock bids will count, and you cannot add to them later.")]
    high = [
        f"row {number:,} ({money(amount, award)} against {money(cost, award)})"
        for number, (package, amount) in enumerate(rows, 1)
        if (cost := dot(final_prices, package)) and amount > _FAR_ABOVE_CLOCK_PRICES * cost
    ]
    if not high:
        return []
    more = f", and {len(high) - _NAMED_ROWS:,} more" if high[_NAMED_ROWS:] else ""
    text = (
        "Look for an extra digit. These amounts are more than three times the package's cost at the final clock "
        f"prices: {', '.join(high[:_NAMED_ROWS])}{more}."
    )
    return [Caution("Some amounts are far above your clock bids", text)]


def of_option_bids(award: Award, bids: OptionBids, base_price: Money) -> list[Caution]:
    most = sum(max(amounts.values(), default=0) for amounts in bids.values())
    if not most:
        text = "You will still get one of your options in each band, at no additional price, but cannot say which."
        return [Caution("You bid nothing for any option", text)]
    if 2 * most <= base_price:
        return []
    text = (
        f"You could pay up to {money(most, award)} on top of your base price of {money(base_price, award)}. "
        "Assignment bids are extra amounts, and should not include the base price."
    )
    return [Caution("This is high beside your base price", text)]
