"""Solves of one problem at changing values, on the engine that the settings ask for."""

from collections.abc import Collection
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
        self.engine: _Prover = "mip" if settings.engine == "mip" else "dp"
        """The one that gave the latest proof."""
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
    ) -> Chosen | None:
        """The winners at `values` unless their total is below `least`. A total is `extra` plus `scale` times money.

        `near` is a hint that no total is likely to be much above `least`.
        """

        def prove(engine: _Prover, watch: Watch) -> tuple[Chosen | None, _Prover, float]:
            began = monotonic()
            chosen = (
                self._dp.best(values, least, watch, near=near)
                if engine == "dp"
                else self._mip.best(values, least, watch)
            )
            return chosen, engine, monotonic() - began

        watch = self._caller.watch(step, scale, extra)
        watch.check()
        if self._auto:
            other: _Prover = "mip" if self.engine == "dp" else "dp"
            chosen, self.engine, took = race(
                partial(prove, self.engine), partial(prove, other), self._head_start, watch
            )
            self._head_start = max(self._head_start, 2 * took)
        else:
            chosen, _, _ = prove(self.engine, watch)
        if chosen is not None:
            watch.report(total(values, chosen), total(values, chosen))
        return chosen

    def best_without(self, bidders: Collection[str], *, least: int = 0) -> Allocation:
        """`least` is a total that the other bidders are known to reach."""
        market = self.market
        absent = np.array([bidder in bidders for bidder in market.bidders], bool)
        step = f"Best total without {', '.join(sorted(bidders))}" if bidders else "Winners"
        chosen = self.best(np.where(absent[market.owners], BARRED, market.values), step, least=least)
        if chosen is None:
            raise EngineError("A solve fell short of a total that is known to be reachable.")
        return Allocation(self.bids(chosen), self.engine)

    def best_without_each(self, winners: Allocation) -> dict[str, Allocation]:
        without: dict[str, Allocation] = {}
        known = [{bid.bidder: self.value(bid) for bid in winners.bids}]
        for winner in winners.bids:
            least = max(sum(values.values()) - values.get(winner.bidder, 0) for values in known)
            without[winner.bidder] = self.best_without({winner.bidder}, least=least)
            known.append({bid.bidder: self.value(bid) for bid in without[winner.bidder].bids})
        return without

    def bids(self, chosen: Chosen) -> tuple[Bid, ...]:
        return tuple(sorted(self.market.bids[bid] for bid in chosen))

    def held_back(self, bid: Bid) -> Money:
        """The part of a bid that the reserve bidder takes off before the solve."""
        problem = self.market.problem
        return dot(problem.reserves, bid.package) if problem.reserve == "reserve-bidder" else 0

    def value(self, bid: Bid) -> Money:
        return bid.amount - self.held_back(bid)
