"""Search with a growing budget for losses until the best allocation is proved."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from math import exp, log
from threading import Lock

import numpy as np

from wdp_core._winners._search import Index, Need, Walker
from wdp_core._winners.bound import Bound, price_bound
from wdp_core._winners.leaders import Leaders
from wdp_core._winners.market import Chosen, Market
from wdp_core._winners.rows import Array, Rows
from wdp_core._winners.supply import Supply
from wdp_core._winners.watch import Watch

_NEVER = 2**63 - 1
_FEW_STATES_BITS = 18
_MANY_BIDDERS = 24
_MOST_TAKEN = 40

# Work is counted in bids looked at. These figures steer the speed, never the result.
_LITTLE_WORK = 5_000
_WORK_WORTH_THREADS = 30_000
_WORK_GROWTH = 10
_LEAST_PATIENCE = 100_000
_PRICING_WORK = 4
"""Patience grows by one for every so many operations that the last prices took."""


def search(
    market: Market, usage: Rows, supply: Supply, bound: Bound, leaders: Leaders, watch: Watch, *, near: bool
) -> None:
    """Leave the best allocations in `leaders`. If they are `near` its least, small budgets would be wasted."""
    by_bidder = _meets_states_again(market, supply, bound)
    order = _bidder_order(market, bound) if by_bidder else _size_order(bound)
    leaders.add((), 0)
    budget = bound.top if near else min(bound.top >> 7, (bound.top - leaders.need) >> 4)
    proved, work, growth, best_seen = bound.top + 1, 0, 2.0, 0
    while leaders.need < proved:
        watch.check()
        watch.report(best_seen, max(proved - 1, best_seen))
        # A pass that would leave only a little of the gap takes all of it.
        proved = leaders.need if bound.top - leaders.need <= budget * growth**0.6 else bound.top - budget
        goal = _Goal(leaders, proved)
        part = _Part(market, usage, supply, bound, goal, watch, by_bidder)
        before, work = work, part.walk(order, threads=watch.threads if near or work > _WORK_WORTH_THREADS else 1)
        best_seen = max(best_seen, goal.best_seen)
        leaders.reachable(best_seen)
        growth = _next_growth(growth, before, work)
        budget = int(budget * growth) + 1


def _next_growth(growth: float, before: int, work: int) -> float:
    """Work grows as some power of the budget. Aim for a set multiple in each pass: overshooting is costly too."""
    if work < _LITTLE_WORK:
        return 2.0
    if work < 1.2 * before:
        return min(growth**2, 16)
    power = log(work / before) / log(growth) if before else 3
    return min(1.5, max(1.1, exp(log(_WORK_GROWTH) / max(power, 1))))


def _meets_states_again(market: Market, supply: Supply, bound: Bound) -> bool:
    """Going bidder by bidder lets equal usage vectors merge; otherwise the dearest bids first prune best."""
    many = np.count_nonzero(np.bincount(market.owners[bound.bids])) > _MANY_BIDDERS
    return bool(np.log2(supply.capacity + 1.0).sum() <= _FEW_STATES_BITS + 8 * many)


def _size_order(bound: Bound) -> Array:
    """Dearest first, so that what follows a bid is smaller; heavy losers wait, and so meet fewer partners."""
    return bound.bids[np.argsort(2.0 * bound.losses[bound.bids] - bound.costs[bound.bids])]


def _bidder_order(market: Market, bound: Bound) -> Array:
    """First the bidders with most to lose."""
    owners, stakes = market.owners[bound.bids], market.tops(bound.losses, bound.bids)
    return bound.bids[np.lexsort((bound.losses[bound.bids], owners, -stakes[owners]))]


class _Goal:
    """What all the threads of one pass look for."""

    def __init__(self, leaders: Leaders, need: int) -> None:
        self._leaders, self._lock = leaders, Lock()
        self.least, self.need, self.best_seen = need, Need(need), 0

    def add(self, chosen: Chosen, value: int) -> None:
        with self._lock:
            self._leaders.add(tuple(sorted(chosen)), value)
            self._raise_to(self._leaders.need)

    def saw(self, value: int) -> None:
        with self._lock:
            self.best_seen = max(self.best_seen, value)

    def abandon(self) -> None:
        with self._lock:
            self._raise_to(_NEVER)

    def _raise_to(self, need: int) -> None:
        self.least = max(self.least, need)
        self.need.set(self.least)


@dataclass
class _Part:
    """The allocations that start with the bids `taken`, worth `base`, and share what `supply` is left."""

    market: Market
    usage: Rows
    supply: Supply
    bound: Bound
    goal: _Goal
    watch: Watch
    by_bidder: bool
    taken: Chosen = ()
    base: int = 0
    vectors: list[Array] = field(default_factory=list)

    def walk(self, order: Array, *, threads: int) -> int:
        """Report those that the goal needs, and return the work that it took.

        Whatever is left after a stretch of work gets new prices, since the dearest bids are then out of the way.
        """
        part, work = self, 0
        while True:
            done, rest = part._stretch(order, threads, part._patience + work // 2)
            work += done
            if not len(rest):
                return work
            part = part._repriced(part.supply.after(np.zeros_like(part.supply.capacity), part.vectors), rest)
            order = rest[np.isin(rest, part.bound.bids)] if len(part.bound.bids) < len(rest) else rest

    @property
    def _patience(self) -> int:
        """The work after which new prices are worth their cost. They lose the table of states, and nest calls."""
        if self.by_bidder or len(self.taken) > _MOST_TAKEN:
            return _NEVER // 2
        return _LEAST_PATIENCE + self.bound.work // _PRICING_WORK

    def _repriced(self, supply: Supply, bids: Array) -> "_Part":
        self.watch.check()
        bound = price_bound(self.market, self.usage, supply, self.bound.values, bids, self.watch)
        return replace(self, supply=supply, bound=bound)

    def _stretch(self, order: Array, threads: int, work: int) -> tuple[int, Array]:
        bound = self.bound
        budget = self.base + bound.top - self.goal.least
        if budget < 0:
            return 0, order[:0]
        bids, vectors = order[bound.losses[order] <= budget], bound.vectors_within(self.supply, budget)
        self.vectors = vectors
        index = Index(
            self.usage,
            self.supply,
            bound,
            owners=self.market.owners,
            bidders=len(self.market.bidders),
            bids=bids,
            vectors=vectors,
            by_bidder=self.by_bidder,
            base=self.base,
            need=self.goal.need,
            memory=self.watch.memory,
        )
        guide = replace(self, watch=replace(self.watch, memory=index.memory // threads))
        walkers = [Walker(index, guide.watch.memory, self._patience, guide) for _ in range(threads)]
        with ThreadPoolExecutor(threads) as pool:
            others = [pool.submit(self._run, walker, work) for walker in walkers[1:]]
            try:
                self._run(walkers[0], work)
                self.watch.wait_for(others)
            except BaseException:
                self.goal.abandon()
                raise
        return sum(walker.work for walker in walkers), bids[walkers[0].unclaimed() :]

    def _run(self, walker: Walker, work: int) -> None:
        try:
            walker.run(work)
        except BaseException:
            self.goal.abandon()
            raise
        self.goal.saw(walker.best_seen)

    def found(self, chosen: Chosen, value: int) -> None:
        self.goal.add(self.taken + chosen, value)

    def poll(self) -> None:
        self.watch.check()

    def search_rest(self, chosen: Chosen, value: int, rest: list[int]) -> int:
        supply = self.supply.after(self.usage.total(chosen, len(self.supply.capacity)), self.vectors)
        part = self._repriced(supply, self.usage.within(np.array(rest), supply.capacity))
        part = replace(part, taken=self.taken + chosen, base=value)
        return part.walk(_size_order(part.bound), threads=1) + _LEAST_PATIENCE
