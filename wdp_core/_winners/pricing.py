"""Vickrey and base prices: the constraints of the core, found by solving again at changed values."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import ceil, lcm

import numpy as np

from wdp_core._winners.market import BARRED
from wdp_core._winners.rows import Array, times
from wdp_core._winners.session import Session
from wdp_core._winners.swaps import single_swaps
from wdp_core.core_prices import Constraint, Payer, core_prices
from wdp_core.errors import EngineError
from wdp_core.problem import Allocation, Bid, Coalition, Outcome, Winner
from wdp_core.spectrum import Money, dot

_LARGE_SHARE = 4


class Pricing:
    """Works in values net of anything that the reserve bidder holds back, and reports gross."""

    def __init__(self, session: Session, winners: Allocation, without: Mapping[str, Allocation]) -> None:
        self._session, self._problem = session, session.market.problem
        self._won = {bid.bidder: bid for bid in winners.bids}
        self._values = {bidder: session.value(bid) for bidder, bid in self._won.items()}
        self._total = sum(self._values.values())
        self._rivals: dict[Constraint, tuple[Bid, ...]] = {}
        if missing := sorted(self._won.keys() - without.keys()):
            raise EngineError(f"Prices need the best allocation without each winner; {missing[0]}'s is missing.")
        self._engines = {winners.engine, *(without[bidder].engine for bidder in self._won)}
        self._vickrey = {bidder: self._constraint({bidder}, without[bidder].bids).cost for bidder in self._won}
        for bidder in self._won:
            self._blocked_by(without[bidder].bids)

    def outcome(self) -> Outcome:
        payers = {bidder: self._payer(bid) for bidder, bid in self._won.items()}
        core = core_prices(payers, self._blocking, known=list(self._rivals))
        return Outcome(
            winners=tuple(self._winner(self._won[bidder], core.prices[bidder]) for bidder in sorted(self._won)),
            coalitions=tuple(map(self._coalition, core.binding)),
            engine="mip" if "mip" in self._engines | self._session.engines else "dp",
        )

    def _payer(self, bid: Bid) -> Payer:
        reserve = dot(self._problem.reserves, bid.package)
        return Payer(
            floor=reserve - self._session.held_back(bid),
            bid=self._values[bid.bidder],
            vickrey=self._vickrey[bid.bidder],
            weight=reserve if self._problem.core_weights == "reserve" else 1,
        )

    def _constraint(self, absent: Iterable[str], rivals: tuple[Bid, ...]) -> Constraint:
        winners = frozenset(absent)
        others = self._total - sum(self._values[winner] for winner in winners)
        constraint = Constraint(winners, sum(map(self._session.value, rivals)) - others)
        self._rivals.setdefault(constraint, rivals)
        return constraint

    def _blocked_by(self, rivals: tuple[Bid, ...]) -> list[Constraint]:
        """Its independent parts each give a constraint. They add up to that of the whole, and cut deeper."""
        swaps = single_swaps(self._problem.spectrum, self._won.values(), rivals)
        return [self._constraint(self._won.keys() - {bid.bidder for bid in swap}, swap) for swap in swaps]

    def _blocking(self, prices: Mapping[str, Fraction]) -> list[Constraint]:
        """Take each winner's surplus off all its bids: an allocation that then beats the revenue blocks the prices."""
        if len(prices) < 2:
            return []
        market = self._session.market
        scale = lcm(*(price.denominator for price in prices.values()))
        values = times(market.values, scale)
        surpluses = np.zeros(len(market.bidders), values.dtype)
        for bidder, price in prices.items():
            surpluses[market.owner_of[bidder]] = int((self._values[bidder] - price) * scale)
        least = int(sum(prices.values()) * scale) + 1
        values = values - surpluses[market.owners]
        for tried, some in enumerate([*self._shortlists(values), values]):
            blocker = self._session.best(some, "Base prices", least=least, scale=scale, near=tried > 0)
            if blocker is not None:
                return self._blocked_by(blocker.bids)
        return []

    def _shortlists(self, values: Array) -> list[Array]:
        """Where a few bidders take most of the value, holding them to bids already met finds blockers far sooner."""
        met = {bid for rivals in (self._won.values(), *self._rivals.values()) for bid in rivals}
        large = {bid.bidder for bid in met if _LARGE_SHARE * self._session.value(bid) > self._total}
        if not large:
            return []
        allowed = [bid.bidder not in large or bid in met for bid in self._session.market.bids]
        return [np.where(allowed, values, BARRED)]

    def _winner(self, bid: Bid, price: Fraction) -> Winner:
        held_back, unit = self._session.held_back(bid), self._problem.price_unit
        return Winner(
            bidder=bid.bidder,
            package=bid.package,
            bid=bid.amount,
            reserve=dot(self._problem.reserves, bid.package),
            vickrey_price=self._vickrey[bid.bidder] + held_back,
            exact_price=price + held_back,
            base_price=ceil((price + held_back) / unit) * unit,
        )

    def _coalition(self, constraint: Constraint) -> Coalition:
        held_back: Money = sum(self._session.held_back(self._won[winner]) for winner in constraint.winners)
        return Coalition(tuple(sorted(constraint.winners)), constraint.cost + held_back, self._rivals[constraint])
