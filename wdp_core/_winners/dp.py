"""The dynamic programme as an engine: exact values of any size, and ties however many there are."""

from dataclasses import replace

import numpy as np

from wdp_core._winners.bound import VALUE_BITS, Bound, price_bound
from wdp_core._winners.leaders import Leaders
from wdp_core._winners.long_values import best_in_long_values
from wdp_core._winners.market import BARRED, Chosen, Market, total
from wdp_core._winners.passes import search
from wdp_core._winners.rows import Array, times
from wdp_core._winners.supply import Supply, supply_of, usage_of
from wdp_core._winners.watch import Watch
from wdp_core.errors import TooLarge

_FINE_BITS = 52
"""Values are scaled up to this size, so that whole prices are as fine as the simplex method can make them."""

_PACKED_BITS = 40
"""Several bidders' draws share one solve while its totals stay this small, which keeps the bound sharp."""


class Programme:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._supply = supply_of(market.spectrum)
        self._usage = usage_of(market)

    def best(self, values: Array, least: int, watch: Watch, *, near: bool) -> Chosen | None:
        """The winning allocation at these values, or None if its total is below `least`."""
        try:
            leaders, bound = self._search(self._supply, values, least, watch, near=near)
            if not leaders.found:
                return None
            if leaders.complete:
                chosen = self._market.first(leaders.found, values)
            else:
                chosen = self._break_ties(values, leaders, bound, watch.unreported())
        except MemoryError:
            raise TooLarge(f"The dynamic programme needs more than its {watch.memory >> 20} MB of memory.") from None
        return chosen if total(values, chosen) >= least else None

    def _search(
        self, supply: Supply, values: Array, least: int, watch: Watch, *, near: bool = False
    ) -> tuple[Leaders, Bound]:
        market = self._market
        bids = self._usage.within(np.flatnonzero(values >= 0), supply.capacity)
        values = np.where(values >= 0, values, 0)
        most = market.most(values, bids)
        # Values too long for the kernel are rounded up, which adds less than one to each winner's.
        coarse = 1 << max(0, most.bit_length() - VALUE_BITS + 1) if most.bit_length() > VALUE_BITS else 1
        fine = 1 << max(0, _FINE_BITS - most.bit_length())
        step = 1 if coarse > 1 else int(np.gcd.reduce(values[bids], initial=0)) or 1
        scaled = np.full(len(values), BARRED, np.int64)
        scaled[bids] = values[bids] * fine if coarse == 1 else -(-values[bids].astype(object) // coarse)

        def report(best: int | None, bound: int | None) -> None:
            watch.report(
                None if best is None or coarse > 1 else best // fine, None if bound is None else bound * coarse // fine
            )

        bound = price_bound(market, self._usage, supply, scaled, bids, watch)
        leaders = Leaders(
            least=max(0, -(-least * fine // coarse)), unit=step * fine, margin=len(market.bidders) if coarse > 1 else 0
        )
        search(market, self._usage, supply, bound, leaders, replace(watch, report=report), near=near)
        return leaders, bound

    def _break_ties(self, values: Array, leaders: Leaders, bound: Bound, watch: Watch) -> Chosen:
        """Too many allocations tie to list: fold the points into the values, then the draw, bidder by bidder."""
        market = self._market
        chosen = market.first(leaders.found, values)
        reached = total(bound.values, chosen)
        need = min(reached, leaders.least)
        bids = bound.bids[bound.losses[bound.bids] <= bound.top - need]
        unit = int(np.gcd.reduce(values[bids], initial=0)) or 1
        folded = np.full(len(values), BARRED, object)
        folded[bids] = times(values[bids] // unit, market.most(market.points, bids) + 1) + market.points[bids]
        widest = int(np.bincount(market.owners[bids]).max()) + 1
        if (market.most(folded, bids) + 1) * widest >> VALUE_BITS:
            return best_in_long_values(market, self._usage, self._supply, bound, folded, need, watch)
        return self._draw(folded.astype(np.int64), chosen, watch)

    def _draw(self, values: Array, chosen: Chosen, watch: Watch) -> Chosen:
        market, supply = self._market, self._supply
        waiting, settled = market.draw_order, list[int]()
        while True:
            room = (1 << _PACKED_BITS) // (market.most(values, np.flatnonzero(values >= 0)) + 1)
            bonus, batch, span = market.pack_draw(
                waiting, values, max(room, len(market.bids_of(waiting[0], values)) + 1)
            )
            # A bid of no value that the draw likes less than nothing turns negative here, and indeed never wins.
            packed = np.where(values >= 0, values * span + bonus, BARRED)
            leaders, _ = self._search(supply, packed, total(packed, chosen), watch)
            chosen, drawn, waiting = market.first(leaders.found, packed), waiting[:batch], waiting[batch:]
            if not waiting or (leaders.complete and len(leaders.found) == 1):
                return (*settled, *chosen)
            fixed = [bid for bid in chosen if market.owners[bid] in drawn]
            settled += fixed
            chosen = tuple(bid for bid in chosen if bid not in fixed)
            supply = supply.after(self._usage.total(fixed, len(supply.capacity)), supply.bands)
            values = np.where(np.isin(market.owners, drawn), BARRED, values)
