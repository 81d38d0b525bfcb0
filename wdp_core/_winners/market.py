"""A problem's bids as arrays, and the order of merit among allocations that both engines follow."""

from collections.abc import Iterable
from functools import cached_property, partial
from math import gcd
from operator import itemgetter

import numpy as np

from wdp_core._winners import _rows
from wdp_core._winners.rows import Array, Rows
from wdp_core.draw import Draw
from wdp_core.errors import EngineError, TooLarge
from wdp_core.problem import MAX_AMOUNT, MAX_BIDDERS, MAX_BIDS, MAX_CATEGORIES, Problem

Chosen = tuple[int, ...]
"""An allocation, as positions in `Market.bids`."""

BARRED = -1
"""A solve gives each bid a value, and leaves out those whose value is negative."""


class Market:
    """Each bidder's highest bid on each package. `values` are the amounts, net of reserves if the rules say so."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.spectrum = problem.spectrum
        self.bidders: list[str] = sorted(set(map(itemgetter(0), problem.bids)))
        self.owner_of = {bidder: owner for owner, bidder in enumerate(self.bidders)}
        width = len(self.spectrum.categories)
        _check_limit(len(problem.bids), MAX_BIDS, "bids")
        _check_limit(len(self.bidders), MAX_BIDDERS, "bidders")
        _check_limit(width, MAX_CATEGORIES, "categories")
        try:
            self.bids, self.owners, amounts, *rows = _rows.read(tuple(problem.bids), self.owner_of, width)
        except OverflowError:
            raise TooLarge(f"An amount or a number of lots is beyond the limit of {MAX_AMOUNT:,}.") from None
        except ValueError as error:
            raise EngineError(f"The bids cannot be solved: {error}.") from None
        _check_limit(int(amounts.max(initial=0)), MAX_AMOUNT, "currency units in one bid")
        self.lots = Rows(*rows)
        if problem.reserve == "reserve-bidder":
            amounts = np.maximum(amounts - self.lots.weigh_exactly(problem.reserves), BARRED).astype(np.int64)
        self.values: Array = amounts
        self._draw = Draw(problem.seed, "principal")
        self._ranks: dict[tuple[int, int | None], str] = {}

    @cached_property
    def points(self) -> Array:
        """Each bid's points, in the largest unit that measures them all."""
        unit = gcd(*self.problem.points) or 1
        return self.lots.weigh_exactly([points // unit for points in self.problem.points])

    @cached_property
    def draw_order(self) -> list[int]:
        return sorted(range(len(self.bidders)), key=lambda owner: self._draw.bidder_rank(self.bidders[owner]))

    def merits(self, owner: int, bids: Iterable[int]) -> dict[int | None, int]:
        """Number some bids of one bidder, and its empty choice (None), from 0 for the one that the draw likes least."""
        ranked = sorted([None, *bids], key=partial(self._rank, owner), reverse=True)
        return {bid: merit for merit, bid in enumerate(ranked)}

    def pack_draw(self, owners: Iterable[int], values: Array, room: int) -> tuple[Array, int, int]:
        """A bonus for each open bid, whose total is greatest where the draw is best for the first few `owners`.

        Also how many of them fit, and the span of the totals, which is at most `room`. A bid that the draw likes
        less than nothing has a negative bonus.
        """
        bonus, packed, span = np.zeros(len(values), np.int64), 0, 1
        for owner in owners:
            merits = self.merits(owner, self.bids_of(owner, values))
            if span * len(merits) > room:
                break
            bonus, packed, span = bonus * len(merits), packed + 1, span * len(merits)
            for bid, merit in merits.items():
                if bid is not None:
                    bonus[bid] = merit - merits[None]
        return bonus, packed, span

    def first(self, allocations: Iterable[Chosen], values: Array) -> Chosen:
        """The best by value, then by points, then by the draw."""
        tied = _highest(list(allocations), values)
        if len(tied) > 1:
            tied = _highest(tied, self.points)
        choices = [self.choices(chosen) for chosen in tied]
        for owner in self.draw_order if len(tied) > 1 else ():
            rivals = {each.get(owner) for each in choices}
            if len(rivals) > 1:
                luckiest = min(rivals, key=partial(self._rank, owner))
                choices = [each for each in choices if each.get(owner) == luckiest]
        return tuple(choices[0].values())

    def choices(self, chosen: Chosen) -> dict[int, int]:
        """Each winner's bid."""
        return {int(self.owners[bid]): bid for bid in chosen}

    def bids_of(self, owner: int, values: Array) -> list[int]:
        return [int(bid) for bid in np.flatnonzero((self.owners == owner) & (values >= 0))]

    def tops(self, values: Array, bids: Array) -> Array:
        """Each bidder's greatest value among these bids, or zero."""
        tops = np.zeros(len(self.bidders), values.dtype)
        np.maximum.at(tops, self.owners[bids], values[bids])
        return tops

    def most(self, values: Array, bids: Array) -> int:
        """A total that no allocation of these bids can pass."""
        return int(sum(self.tops(values, bids).tolist()))

    def _rank(self, owner: int, bid: int | None) -> str:
        if (owner, bid) not in self._ranks:
            entries = [] if bid is None else self.lots.entries(bid)
            package = {self.spectrum.ids[column]: lots for column, lots in entries}
            self._ranks[owner, bid] = self._draw.choice_rank(self.bidders[owner], package)
        return self._ranks[owner, bid]


def total(values: Array, chosen: Chosen) -> int:
    return sum(int(values[bid]) for bid in chosen)


def _highest(allocations: list[Chosen], values: Array) -> list[Chosen]:
    totals = [total(values, chosen) for chosen in allocations]
    best = max(totals)
    return [chosen for chosen, worth in zip(allocations, totals, strict=True) if worth == best]


def _check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise TooLarge(f"There are {count:,} {what}; the limit is {limit:,}.")
