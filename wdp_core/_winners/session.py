"""Solves of one problem at changing values, on the engine that the settings ask for."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property, partial
from time import monotonic
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from wdp_core._winners.dp import Programme
from wdp_core._winners.market import BARRED, Chosen, Market, total
from wdp_core._winners.race import race
from wdp_core._winners.rows import Array
from wdp_core._winners.watch import Caller, Watch
from wdp_core.errors import EngineError
from wdp_core.problem import Allocation, Bid, Engine, Problem, Settings
from wdp_core.spectrum import Money, dot

if TYPE_CHECKING:
    from wdp_core._winners.mip import IntegerProgramme

_Prover = Literal["dp", "mip"]

_HEAD_START = 0.05
_HEAD_START_PER_ENTRY = 60e-6
"""Seconds: about the least that HiGHS takes over a problem, by the number of non-zero counts in its packages."""


class Session:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        if settings.engine not in get_args(Engine):
            raise EngineError(f"There is no engine called {settings.engine!r}.")
        if settings.threads < 1:
            raise EngineError(f"A solve needs at least one thread, not {settings.threads}.")
        self.market, self._caller, self._auto = Market(problem), Caller(settings), settings.engine == "auto"
        self._threads, self._side_by_side = settings.threads, 1
        self._favourite: _Prover = "mip" if settings.engine == "mip" else "dp"
        self.engines: set[_Prover] = set()
        """Those that have given a proof."""
        self._head_start = _HEAD_START + _HEAD_START_PER_ENTRY * len(self.market.lots.lots)

    @cached_property
    def _dp(self) -> Programme:
        return Programme(self.market)

    @cached_property
    def _mip(self) -> "IntegerProgramme":
        # Most solves never need HiGHS, and loading it takes longer than they do.
        from wdp_core._winners.mip import IntegerProgramme

        return IntegerProgramme(self.market)

    def best(
        self, values: Array, step: str, *, least: int = 0, scale: int = 1, extra: int = 0, near: bool = False
    ) -> Allocation | None:
        """The winners at `values` unless their total is below `least`. A total is `extra` plus `scale` times money.

        `near` is a hint that no total is likely to be much above `least`.
        """

        def prove(engine: _Prover, watch: Watch) -> tuple[Chosen | None, _Prover, float]:
            began = monotonic()
            best = partial(self._dp.best, near=near) if engine == "dp" else self._mip.best
            return best(values, least, watch), engine, monotonic() - began

        watch = self._caller.watch(step, scale, extra)
        watch.check()
        watch = replace(watch, memory=watch.memory // self._side_by_side)
        if self._auto:
            first, second = sorted(get_args(_Prover), key=lambda engine: engine != self._favourite)
            chosen, engine, took = race(partial(prove, first), partial(prove, second), self._head_start, watch)
            self._favourite, self._head_start = engine, max(self._head_start, 2 * took)
        else:
            chosen, engine, _ = prove(self._favourite, watch)
        self.engines.add(engine)
        if chosen is None:
            return None
        watch.report(total(values, chosen), total(values, chosen))
        return Allocation(tuple(sorted(self.market.bids[bid] for bid in chosen)), engine)

    def best_without(self, bidders: Collection[str], *, least: int = 0) -> Allocation:
        """`least` is a total that the other bidders are known to reach."""
        market = self.market
        absent = np.array([bidder in bidders for bidder in market.bidders], bool)
        step = f"Best total without {', '.join(sorted(bidders))}" if bidders else "Winners"
        allocation = self.best(np.where(absent[market.owners], BARRED, market.values), step, least=least)
        if allocation is None:
            raise EngineError("A solve fell short of a total that is known to be reachable.")
        return allocation

    def best_without_each(self, winners: Allocation) -> dict[str, Allocation]:
        known = [{bid.bidder: self.value(bid) for bid in winners.bids}]

        def solve(bidder: str) -> Allocation:
            least = max(sum(values.values()) - values.get(bidder, 0) for values in known)
            allocation = self.best_without({bidder}, least=least)
            known.append({bid.bidder: self.value(bid) for bid in allocation.bids})
            return allocation

        bidders = list(known[0])
        if self._threads == 1:
            return {bidder: solve(bidder) for bidder in bidders}
        # One solve leaves threads idle while it finds prices, and HiGHS uses only one: a second fills the gaps.
        self._side_by_side = 2
        allocations = self._caller.two_at_a_time(solve, bidders)
        self._side_by_side = 1
        return dict(zip(bidders, allocations, strict=True))

    def held_back(self, bid: Bid) -> Money:
        """The part of a bid that the reserve bidder takes off before the solve."""
        problem = self.market.problem
        return dot(problem.reserves, bid.package) if problem.reserve == "reserve-bidder" else 0

    def value(self, bid: Bid) -> Money:
        return bid.amount - self.held_back(bid)
