"""Solves of one problem at changing values, on the engine that the settings ask for."""

from collections.abc import Collection
from functools import cached_property
from typing import Literal

import numpy as np

from wdp_core._winners.dp import Programme
from wdp_core._winners.market import BARRED, Chosen, Market, total
from wdp_core._winners.rows import Array
from wdp_core._winners.watch import Watch
from wdp_core.errors import EngineError
from wdp_core.problem import Allocation, Bid, Problem, Progress, Settings
from wdp_core.spectrum import Money, dot


class Session:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        if settings.threads < 1:
            raise EngineError(f"A solve needs at least one thread, not {settings.threads}.")
        self.market, self.settings = Market(problem), settings
        self.engine: Literal["dp", "mip"] = "dp"

    @cached_property
    def _programme(self) -> Programme:
        return Programme(self.market)

    def best(self, values: Array, step: str, *, least: int = 0, scale: int = 1, share: int = 1) -> Chosen | None:
        """The winners at `values`, which are `scale` times money, unless their total is below `least`.

        `share` solves are running side by side.
        """
        settings = self.settings

        def report(best: int | None, bound: int | None) -> None:
            if settings.on_progress:
                settings.on_progress(Progress(step, best and best // scale, bound and -(-bound // scale)))

        watch = Watch(
            threads=max(1, settings.threads // share),
            memory=(settings.memory_mb << 20) // share,
            stopped=settings.cancelled or bool,
            report=report,
        )
        watch.check()
        report(None, None)
        chosen = self._programme.best(values, least, watch)
        if chosen is not None:
            report(total(values, chosen), total(values, chosen))
        return chosen

    def best_without(self, bidders: Collection[str], *, least: int = 0, share: int = 1) -> Allocation:
        """`least` is a total that the other bidders are known to reach."""
        market = self.market
        absent = np.array([bidder in bidders for bidder in market.bidders], bool)
        step = f"Best total without {', '.join(sorted(bidders))}" if bidders else "Winners"
        chosen = self.best(np.where(absent[market.owners], BARRED, market.values), step, least=least, share=share)
        if chosen is None:
            raise EngineError("A solve fell short of a total that is known to be reachable.")
        return Allocation(self.bids(chosen), self.engine)

    def best_without_each(self, winners: Allocation) -> dict[str, Allocation]:
        known = [winners]

        def solve(bidder: str) -> Allocation:
            least = max(sum(self.value(bid) for bid in other.bids if bid.bidder != bidder) for other in known)
            known.append(allocation := self.best_without({bidder}, least=least))
            return allocation

        return {bid.bidder: solve(bid.bidder) for bid in winners.bids}

    def bids(self, chosen: Chosen) -> tuple[Bid, ...]:
        return tuple(sorted(self.market.bids[bid] for bid in chosen))

    def held_back(self, bid: Bid) -> Money:
        """The part of a bid that the reserve bidder takes off before the solve."""
        problem = self.market.problem
        return dot(problem.reserves, bid.package) if problem.reserve == "reserve-bidder" else 0

    def value(self, bid: Bid) -> Money:
        return bid.amount - self.held_back(bid)
