"""How prices rise between clock rounds."""

import math
from fractions import Fraction

from auction.award import Award, Rules
from auction.errors import Refusal
from auction.rules.amounts import money
from wdp_core.spectrum import Money, Vector


class BadPrice(Refusal):
    pass


def next_prices(award: Award, prices: Vector, demand: Vector, excess: Vector) -> Vector:
    """The prices that the award's increment rule proposes."""
    return tuple(
        price + _rise(award.rules, price, Fraction(over, wanted)) if over else price
        for price, wanted, over in zip(prices, demand, excess, strict=True)
    )


def price_range(award: Award, price: Money, excess: int) -> tuple[Money, Money]:
    """The least and the greatest next price that the auctioneer may set."""
    least = price + award.rules.price_unit
    return (least, max(least, 2 * price)) if excess else (price, price)


def check_prices(award: Award, prices: Vector, excess: Vector, proposed: Vector) -> None:
    if len(proposed) != len(prices) or any(type(price) is not int for price in proposed):
        raise BadPrice("Give one price for each category, as a whole number.")
    unit = award.rules.price_unit
    for category, price, over, new in zip(award.spectrum.ids, prices, excess, proposed, strict=True):
        least, greatest = price_range(award, price, over)
        if not over and new != price:
            problem = f"has no excess demand, so its price stays at {money(award, price)}"
        elif not least <= new <= greatest:
            problem = f"has excess demand, so its price must be from {money(award, least)} to {money(award, greatest)}"
        elif new % unit:
            problem = f"needs a price that is a multiple of the price unit, {unit:,}"
        else:
            continue
        raise BadPrice(f"{category} {problem}; you gave {money(award, new)}.", field=category)


def _rise(rules: Rules, price: Money, share_in_excess: Fraction) -> Money:
    percent = rules.increment_percent
    if rules.increment == "scaled":
        least, greatest = rules.least_increment_percent, rules.greatest_increment_percent
        percent = least + (greatest - least) * share_in_excess
    return max(1, math.ceil(price * percent / 100 / rules.price_unit)) * rules.price_unit
