"""The recurrence in Python's integers, for the rare solve in which many allocations tie on values past 64 bits."""

from functools import cache
from operator import add

import numpy as np

from wdp_core._winners.bound import Bound
from wdp_core._winners.market import Chosen, Market
from wdp_core._winners.rows import Array, Rows
from wdp_core._winners.supply import Supply
from wdp_core._winners.watch import Watch
from wdp_core.spectrum import Vector

_STATE_BYTES = 400

_Path = tuple[int, "_Path"] | None


def best_in_long_values(
    market: Market, usage: Rows, supply: Supply, bound: Bound, values: Array, need: int, watch: Watch
) -> Chosen:
    """The best allocation by `values` and then by the draw, among those that `bound` lets reach `need`."""
    width = len(supply.capacity)

    @cache
    def band_loss(used: Vector) -> int | None:
        vector = np.array(used, np.int64)
        if (vector > supply.capacity).any():
            return None
        losses = [bound.vector_losses[rows] for rows in supply.holders(vector, supply.bands)]
        return sum(int(some.min()) for some in losses) if all(map(len, losses)) else None

    # Each layer is kept in the order of the draw, so of two equal paths to a state the first to arrive is the winner.
    layer: list[tuple[Vector, int, int, _Path]] = [((0,) * width, 0, 0, None)]
    surpluses = market.tops(bound.values - bound.costs, bound.bids)
    for owner in market.draw_order:
        choices = [
            (bid, (0,) * width, 0, int(surpluses[owner]))
            if bid is None
            else (bid, tuple(usage.total([bid], width).tolist()), int(values[bid]), int(bound.losses[bid]))
            for bid in reversed(market.merits(owner, market.bids_of(owner, values)))
        ]
        reached: dict[Vector, tuple[Vector, int, int, _Path]] = {}
        for used, value, lost, path in layer:
            watch.check()
            for bid, package, gain, loss in choices:
                if bound.top - lost - loss < need:
                    continue
                state = tuple(map(add, used, package))
                if state in reached and reached[state][1] >= value + gain:
                    continue
                waste = band_loss(state)
                if waste is not None and bound.top - lost - loss - waste >= need:
                    reached.pop(state, None)
                    reached[state] = (state, value + gain, lost + loss, path if bid is None else (bid, path))
            if band_loss.cache_info().currsize * (_STATE_BYTES + 24 * width) > watch.memory:
                raise MemoryError
        layer = list(reached.values())
    path, chosen = max(layer, key=lambda entry: entry[1])[3], []
    while path:
        bid, path = path
        chosen.append(bid)
    return tuple(chosen)
