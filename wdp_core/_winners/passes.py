"""Search with a growing budget for losses until the best allocation is proved."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event, Lock

import numpy as np

from wdp_core._winners._search import Index, Walker
from wdp_core._winners.bound import Bound
from wdp_core._winners.market import Chosen, Market
from wdp_core._winners.rows import Array, Rows
from wdp_core._winners.supply import Supply
from wdp_core._winners.watch import Watch

_MOST_TIES = 24
_WORK_WORTH_THREADS = 30_000
_STOP = 2**63 - 1


class Leaders:
    """The allocations within `margin` of the best so far. Past a few of them, only better ones are sought."""

    def __init__(self, *, least: int, unit: int, margin: int) -> None:
        self.least, self._unit, self._margin = least, unit, margin
        self.best: int | None = None
        self.found: dict[Chosen, int] = {}
        self._overflowed_at: int | None = None

    @property
    def complete(self) -> bool:
        return self._overflowed_at is None or (self.best or 0) - self._margin > self._overflowed_at

    @property
    def need(self) -> int:
        if self.best is None:
            return self.least
        return max(self.least, self.best - self._margin if self.complete else self.best + self._unit)

    def add(self, chosen: Chosen, value: int) -> None:
        if value < self.need:
            return
        self.best = best = max(value, self.best or 0)
        self.found = {other: worth for other, worth in self.found.items() if worth >= best - self._margin}
        self.found[chosen] = value
        if len(self.found) > _MOST_TIES or not self.complete:
            self._overflowed_at = best

    def reachable(self, value: int) -> None:
        """Some allocation is worth this much, so nothing far below it matters."""
        self.least = max(self.least, value - self._margin)


class Passes:
    def __init__(self, market: Market, usage: Rows, supply: Supply, bound: Bound, watch: Watch) -> None:
        self._market, self._usage, self._supply, self._bound, self._watch = market, usage, supply, bound, watch
        self._by_bidder = len(market.bidders) > 24
        self._order = self._bidder_order() if self._by_bidder else self._size_order()
        self._losses = bound.losses[self._order]
        self._best_seen = 0

    def run(self, leaders: Leaders) -> None:
        top = self._bound.top
        leaders.add((), 0)
        proved, budget, work = top + 1, top >> 8, 0
        while leaders.need < proved:
            self._watch.check()
            self._watch.report(self._best_seen, max(proved - 1, self._best_seen))
            gap = top - leaders.need
            need = leaders.need if 8 * gap <= 9 * budget else top - budget
            work = self._pass(need, leaders, threads=self._watch.threads if work > _WORK_WORTH_THREADS else 1)
            leaders.reachable(self._best_seen)
            proved = need
            budget += 1 + (budget if work < 3_000 else budget // 3)

    def _size_order(self) -> Array:
        bids = self._bound.bids
        return bids[np.argsort(-self._bound.costs[bids])]

    def _bidder_order(self) -> Array:
        bound = self._bound
        owners = self._market.owners[bound.bids]
        stakes = self._market.tops(bound.values, bound.bids)
        return bound.bids[np.lexsort((bound.losses[bound.bids], owners, -stakes[owners]))]

    def _pass(self, need: int, leaders: Leaders, *, threads: int) -> int:
        bound, market = self._bound, self._market
        budget = bound.top - need
        vectors = []
        for band in self._supply.bands:
            rows = band.start + np.flatnonzero(bound.vector_losses[band] <= budget)
            vectors.append(rows[np.argsort(bound.vector_losses[rows])])
        bids = self._order[self._losses <= budget]
        index = Index(
            self._usage,
            self._supply,
            bound,
            market.owners,
            len(market.bidders),
            bids,
            vectors,
            self._by_bidder,
            need,
            self._watch.memory,
        )
        lock, failed = Lock(), Event()

        def found(chosen: Chosen, value: int) -> None:
            with lock:
                leaders.add(tuple(sorted(chosen)), value)
                index.require(_STOP if failed.is_set() else max(need, leaders.need))

        def walk(walker: Walker) -> None:
            try:
                walker.run()
            except BaseException:
                with lock:
                    failed.set()
                    index.require(_STOP)
                raise

        walkers = [Walker(index, index.memory // threads, found, self._watch.check) for _ in range(threads)]
        with ThreadPoolExecutor(threads) as pool:
            helpers = [pool.submit(walk, walker) for walker in walkers[1:]]
            walk(walkers[0])
            for helper in helpers:
                helper.result()
        self._best_seen = max(self._best_seen, *(walker.best_seen for walker in walkers))
        return sum(walker.work for walker in walkers)
