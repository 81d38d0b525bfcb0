"""Seeded small principal stages, and their outcomes by listing every allocation."""

from collections.abc import Collection, Iterable, Sequence
from itertools import combinations
from random import Random

from tests.wdp_core.brute_force import fits
from tests.wdp_core.random_awards import random_package, random_spectrum
from wdp_core.core_prices import Constraint, Payer, core_prices
from wdp_core.draw import Draw
from wdp_core.problem import MAX_AMOUNT, Bid, Problem
from wdp_core.spectrum import PlainCategory, Spectrum, Vector, dot

AMOUNTS = ("spread", "tied", "all-tied", "one-apart", "huge", "huge-tied")


def plain_problem(supplies: Sequence[int], bids: Iterable[tuple[str, Vector, int]]) -> Problem:
    """Categories C0, C1... whose lots each have a reserve of 1 and one point."""
    spectrum = Spectrum(tuple(PlainCategory(f"C{number}", supply) for number, supply in enumerate(supplies)))
    return Problem(spectrum, tuple(map(Bid._make, bids)), reserves=(1,) * len(supplies), points=(1,) * len(supplies))


def random_problem(seed: int, amounts: str, *, bidders: int = 5, bids: int = 4) -> Problem:
    rng = Random(f"{amounts} {seed}")
    spectrum = random_spectrum(rng)
    reserves = tuple(rng.randint(1, 3) for _ in spectrum.categories)
    unit = rng.choice((1, 1, 10)) if amounts == "spread" else 1
    premiums = {
        "spread": lambda lots: rng.randint(0, 40 * lots) * unit,
        "tied": lambda lots: rng.randint(0, 1) * lots,
        "all-tied": lambda lots: 0,
        "one-apart": lambda lots: 1_000_000 * lots + rng.randint(0, 1),
        "huge": lambda lots: MAX_AMOUNT // rng.randint(1, 3) - 100 - rng.randint(0, 2),
        "huge-tied": lambda lots: MAX_AMOUNT // 20 * lots + 1,
    }
    made = []
    for bidder in range(rng.randint(1, bidders)):
        for _ in range(rng.randint(1, bids)):
            package = random_package(rng, spectrum, most=rng.choice((1, 2)), density=rng.choice((0.2, 0.4)))
            if any(package):
                made.append(Bid(f"B{bidder}", package, dot(reserves, package) * unit + premiums[amounts](sum(package))))
    return Problem(
        spectrum,
        tuple(made),
        reserves=tuple(reserve * unit for reserve in reserves),
        points=tuple(rng.choice((0, 1, 1, 2, 1000)) for _ in reserves) if rng.random() < 0.6 else spectrum.empty,
        price_unit=unit,
        reserve=rng.choice(("floor", "reserve-bidder")),
        core_weights=rng.choice(("equal", "reserve")),
        seed=str(seed),
    )


class Oracle:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        highest = {(bid.bidder, bid.package): bid for bid in sorted(problem.bids)}
        self.bidders = sorted({bid.bidder for bid in problem.bids})
        self.allocations: list[tuple[Bid, ...]] = [()]
        for bidder in self.bidders:
            grown = [(*before, bid) for before in self.allocations for bid in highest.values() if bid.bidder == bidder]
            self.allocations += [bids for bids in grown if fits(problem.spectrum, [bid.package for bid in bids])]

    def held_back(self, bid: Bid) -> int:
        return dot(self.problem.reserves, bid.package) if self.problem.reserve == "reserve-bidder" else 0

    def value(self, bids: Collection[Bid]) -> int:
        return sum(bid.amount - self.held_back(bid) for bid in bids)

    def best_without(self, absent: Collection[str] = ()) -> tuple[Bid, ...]:
        problem, draw = self.problem, Draw(self.problem.seed, "principal")

        def merit(bids: tuple[Bid, ...]) -> tuple[int, int]:
            return self.value(bids), sum(dot(problem.points, bid.package) for bid in bids)

        def ranks(bids: tuple[Bid, ...]) -> list[str]:
            won = {bid.bidder: problem.spectrum.counts(bid.package) for bid in bids}
            return [draw.choice_rank(b, won.get(b, {})) for b in sorted(self.bidders, key=draw.bidder_rank)]

        allowed = [bids for bids in self.allocations if not any(bid.bidder in absent for bid in bids)]
        best = max(map(merit, allowed))
        return min((bids for bids in allowed if merit(bids) == best), key=ranks)

    def opportunity_cost(self, coalition: Collection[str]) -> int:
        """Net of what the reserve bidder holds back."""
        others = [bid for bid in self.best_without() if bid.bidder not in coalition]
        return self.value(self.best_without(coalition)) - self.value(others)

    def prices(self) -> dict[str, tuple]:
        """Each winner's Vickrey price and exact base price, with every coalition's constraint written out."""
        won = {bid.bidder: bid for bid in self.best_without()}
        payers = {}
        for bidder, bid in won.items():
            reserve = dot(self.problem.reserves, bid.package)
            weight = reserve if self.problem.core_weights == "reserve" else 1
            payers[bidder] = Payer(
                reserve - self.held_back(bid), self.value([bid]), self.opportunity_cost([bidder]), weight
            )
        coalitions = [frozenset(some) for size in range(2, len(won) + 1) for some in combinations(won, size)]
        known = [Constraint(coalition, self.opportunity_cost(coalition)) for coalition in coalitions]
        exact = core_prices(payers, lambda prices: (), known=known).prices
        return {b: (payers[b].vickrey + self.held_back(bid), exact[b] + self.held_back(bid)) for b, bid in won.items()}
