"""Exact core prices for both stages: the least total, then the point nearest to the Vickrey prices."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import factorial, gcd
from typing import NamedTuple

from wdp_core._projection import Projection
from wdp_core.errors import EngineError
from wdp_core.spectrum import Money


class Payer(NamedTuple):
    """A winner. Its Vickrey price is the reference as it stands, even where that lies below the floor."""

    floor: Money
    bid: Money
    vickrey: Money
    weight: int = 1


class Constraint(NamedTuple):
    """These winners must together pay at least `cost`."""

    winners: frozenset[str]
    cost: Money

    def is_broken_by(self, prices: Mapping[str, Fraction]) -> bool:
        return sum(prices[winner] for winner in self.winners) < self.cost


@dataclass(frozen=True)
class CorePrices:
    prices: dict[str, Fraction]
    binding: tuple[Constraint, ...]
    """Of the constraints met on the way, those that hold with equality, smallest first."""


def core_prices(
    payers: Mapping[str, Payer],
    blocking: Callable[[Mapping[str, Fraction]], Iterable[Constraint]],
    *,
    known: Iterable[Constraint] = (),
) -> CorePrices:
    """Find the prices by constraint generation.

    `blocking` gets trial prices and returns constraints of the core, among them at least one that the
    prices break if there is any. Constraints that are `known` beforehand save calls.
    """
    index = {winner: position for position, winner in enumerate(sorted(payers))}
    projection = _projection({winner: payers[winner] for winner in index})
    costs: dict[frozenset[str], Money] = {}
    found = list(known)
    while True:
        for winners, cost in found:
            if winners not in costs or cost > costs[winners]:
                costs[winners] = cost
                projection.require(frozenset(index[winner] for winner in winners), cost)
        prices = dict(zip(index, projection.solve(), strict=True))
        found = list(blocking(prices))
        if not any(constraint.is_broken_by(prices) for constraint in found):
            break
    met = {*map(Constraint._make, costs.items()), *found}
    binding = [c for c in met if c.winners and sum(prices[winner] for winner in c.winners) == c.cost]
    return CorePrices(prices, tuple(sorted(binding, key=lambda c: (len(c.winners), sorted(c.winners)))))


def _projection(payers: Mapping[str, Payer]) -> Projection:
    """Both objectives as one: M × total + ½ Σ (price − Vickrey)² ÷ weight, a projection from far below.

    Any M at least the multiplier of "the total is least" in the second objective gives exactly the
    two-step answer. All coefficients are 0 or ±1, so Cramer's rule bounds it by n! × the largest gradient.
    """
    for winner, payer in payers.items():
        if payer.weight <= 0:
            raise EngineError(f"{winner} has a core weight of {payer.weight}; weights must be above zero.")
        if max(payer.floor, payer.vickrey) > payer.bid:
            raise EngineError(f"{winner} bid {payer.bid}, less than its reserve or its Vickrey price.")
    each = list(payers.values())
    common = gcd(*(payer.weight for payer in each))
    weights = [payer.weight // common for payer in each]
    far = factorial(len(each)) * max((payer.bid - payer.vickrey for payer in each), default=0)
    return Projection(
        target=[payer.vickrey - far * weight for payer, weight in zip(each, weights, strict=True)],
        weights=weights,
        lows=[max(payer.floor, payer.vickrey) for payer in each],
        highs=[payer.bid for payer in each],
    )
