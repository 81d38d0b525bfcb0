"""Price the lots, and charge each bid and each band vector its loss against the bound that the prices give."""

from dataclasses import dataclass

import numpy as np

from wdp_core._winners._simplex import Simplex
from wdp_core._winners.market import Market
from wdp_core._winners.rows import Array, Rows
from wdp_core._winners.supply import Supply
from wdp_core._winners.watch import Watch

VALUE_BITS = 60
"""The search takes values whose total has at most so many bits; the supply's worth may have one more."""

_SLICE_WORK = 20_000_000
_MOST_SLICES = 200


@dataclass(frozen=True)
class Bound:
    """No allocation is worth more than `top` less its losses. All of it is exact, whatever the prices."""

    top: int
    span: int
    """No sum in the search, at up to twice the prices, is further from zero."""
    prices: Array
    plain_worth: int
    bids: Array
    """Those that may win. `values`, `costs` and `losses` have a place for every bid."""
    values: Array
    costs: Array
    losses: Array
    vector_worths: Array
    vector_losses: Array
    work: int
    """About how many operations it took to find."""

    def vectors_within(self, supply: Supply, budget: int) -> list[Array]:
        """Each band's vectors whose loss is within a budget, dearest first."""
        kept = [rows[self.vector_losses[rows] <= budget] for rows in supply.bands]
        return [rows[np.argsort(self.vector_losses[rows])] for rows in kept]


def price_bound(market: Market, usage: Rows, supply: Supply, values: Array, bids: Array, watch: Watch) -> Bound:
    prices, work = _prices(market, usage, supply, values, bids, watch)
    while True:
        plain = supply.band_of < 0
        plain_worth = sum(map(int.__mul__, prices[plain].tolist(), supply.capacity[plain].tolist()))
        worths = supply.vectors.weigh(prices)
        dearest = [int(worths[band].max()) for band in supply.bands]
        worth = plain_worth + sum(dearest)
        if worth.bit_length() <= VALUE_BITS + 1:
            break
        prices //= 2
    costs = np.zeros(len(values), np.int64)
    costs[bids] = usage.weigh(prices, bids)
    bids, surpluses = bids[costs[bids] <= worth], values - costs
    best = market.tops(surpluses, bids)
    return Bound(
        top=worth + int(best.sum()),
        span=market.most(values, bids) + 4 * worth,
        prices=prices,
        plain_worth=plain_worth,
        bids=bids,
        values=values,
        costs=costs,
        losses=best[market.owners] - surpluses,
        vector_worths=worths,
        vector_losses=np.repeat(np.array(dearest, np.int64), np.diff(supply.band_starts)) - worths,
        work=work,
    )


def _prices(market: Market, usage: Rows, supply: Supply, values: Array, bids: Array, watch: Watch) -> tuple[Array, int]:
    dearest = max(1, int(values[bids].max(initial=0)))
    simplex = Simplex(usage, bids, market.owners[bids], values[bids] / dearest, len(market.bidders), supply)
    for _ in range(_MOST_SLICES):
        if simplex.improve(_SLICE_WORK):
            break
        watch.check()
    prices = np.nan_to_num(simplex.prices[: len(supply.capacity)]) * dearest
    return np.rint(prices.clip(0, 2.0**VALUE_BITS)).astype(np.int64), simplex.work
