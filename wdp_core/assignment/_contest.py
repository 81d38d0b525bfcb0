"""The questions that the rules ask of a band's bids, put to either engine."""

from collections.abc import Mapping
from fractions import Fraction
from math import lcm
from typing import Protocol

from wdp_core.assignment._site import Option, Plan
from wdp_core.assignment._watch import report
from wdp_core.core_prices import Constraint, Payer, core_prices
from wdp_core.draw import Draw
from wdp_core.problem import Settings
from wdp_core.spectrum import Money

_FIRST_BATCH = 64


class Search(Protocol):
    def best(self, values: Mapping[str, Mapping[Option, int]], fixed: Plan, *, enough: int | None = None) -> Plan:
        """A plan of the greatest value among those that keep `fixed`. No value is negative; a missing one is zero.

        With `enough`, the search may stop at any plan that is worth more than that.
        """


class Contest:
    """`bids` has an entry for every winner in the band, with its bids above zero."""

    def __init__(self, search: Search, bids: dict[str, dict[Option, Money]], settings: Settings) -> None:
        self._search, self._bids, self._settings = search, bids, settings
        self._met: list[dict[str, Money]] = []

    def amounts(self, plan: Plan) -> dict[str, Money]:
        return {winner: bids.get(plan[winner], 0) for winner, bids in self._bids.items()}

    def winning_plan(self, options: Mapping[str, tuple[Option, ...]], draw: Draw) -> Plan:
        report(self._settings, "Finding the best plan")
        plan = self._search.best(self._bids, {})
        total = sum(self.amounts(plan).values())
        report(self._settings, "Drawing among tied plans", total)
        fixed = self._in_every_best_plan(plan)
        for winner in sorted(plan.keys() - fixed.keys(), key=draw.bidder_rank):
            report(self._settings, "Drawing among tied plans", total)
            taken = {run for option in fixed.values() for run in option}
            free = [option for option in options[winner] if taken.isdisjoint(option)]
            free.sort(key=lambda option: draw.choice_rank(winner, option))
            plan = self._with_first_possible(winner, free[: free.index(plan[winner])], plan, fixed)
            fixed[winner] = plan[winner]
        return plan

    def prices(self, plan: Plan) -> tuple[dict[str, Money], dict[str, Fraction]]:
        """The Vickrey prices and the exact core prices."""
        won = self.amounts(plan)
        total = sum(won.values())
        vickrey = dict.fromkeys(won, 0)
        for winner in filter(won.__getitem__, won):
            report(self._settings, "Finding opportunity costs", total)
            self._met.append(self.amounts(self._search.best(self._bids | {winner: {}}, {})))
            vickrey[winner] = sum(self._met[-1][other] - won[other] for other in won if other != winner)

        def blocking(prices: Mapping[str, Fraction]) -> list[Constraint]:
            report(self._settings, "Finding core prices", total)
            return self._blocking(won, prices)

        payers = {winner: Payer(0, bid, vickrey[winner]) for winner, bid in won.items()}
        return vickrey, core_prices(payers, blocking).prices

    def _in_every_best_plan(self, plan: Plan) -> Plan:
        """Placements that no draw can change. Each solve moves as many as a tie allows, until none moves."""
        steady = {winner: plan[winner] for winner, amount in self.amounts(plan).items() if amount}
        while steady:
            values = self._scaled(len(steady) + 1)
            for winner, option in steady.items():
                values[winner][option] -= 1
            other = self._search.best(values, {})
            kept = {winner: option for winner, option in steady.items() if other[winner] == option}
            if kept == steady:
                break
            steady = kept
        return steady

    def _with_first_possible(self, winner: str, preferred: list[Option], plan: Plan, fixed: Plan) -> Plan:
        """A plan as good as `plan` that gives the winner the earliest preferred option it can, or else `plan`."""
        size = _FIRST_BATCH
        while preferred:
            batch, preferred, size = preferred[:size], preferred[size:], 4 * size
            values = self._scaled(len(batch) + 1)
            for bonus, option in enumerate(reversed(batch), 1):
                values[winner][option] = values[winner].get(option, 0) + bonus
            other = self._search.best(values, fixed)
            if other[winner] in batch:
                return other
        return plan

    def _scaled(self, factor: int) -> dict[str, dict[Option, int]]:
        return {winner: {option: factor * bid for option, bid in bids.items()} for winner, bids in self._bids.items()}

    def _blocking(self, won: dict[str, Money], prices: Mapping[str, Fraction]) -> list[Constraint]:
        """A plan blocks if those who would gain by it offer more than all now pay. Plans met before are tried first."""
        surplus = {winner: won[winner] - prices[winner] for winner in won}

        def constraint(offers: dict[str, Money]) -> Constraint:
            payers = frozenset(winner for winner in won if offers[winner] < surplus[winner])
            return Constraint(payers, sum(offers[winner] - won[winner] for winner in won.keys() - payers))

        if broken := [found for found in map(constraint, self._met) if found.is_broken_by(prices)]:
            return broken
        if not any(surplus.values()):
            return []
        scale = lcm(*(each.denominator for each in surplus.values()))
        values = {}
        for winner, bids in self._scaled(scale).items():
            kept = int(scale * surplus[winner])
            values[winner] = {option: bid - kept for option, bid in bids.items() if bid > kept}
        self._met.append(self.amounts(self._search.best(values, {}, enough=int(scale * sum(prices.values())))))
        return [constraint(self._met[-1])]
