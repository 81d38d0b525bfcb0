"""Integer programming as an engine. HiGHS proposes; every allocation is checked, and every tie settled, in integers.

Amounts only ever stand in the objective. A constraint with such large coefficients could not be trusted to the unit.
"""

from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from wdp_core._winners.highs import Answer, Highs
from wdp_core._winners.market import BARRED, Chosen, Market, total
from wdp_core._winners.model import Row, build_model
from wdp_core._winners.rows import Array
from wdp_core._winners.watch import Watch
from wdp_core.errors import TooLarge
from wdp_core.feasibility import fits

_MOST_NEAR_MISSES = 100
_FOLDED_LIMIT = 2**30
"""A lesser objective is folded in below the values if their total stays within this."""


class IntegerProgramme:
    def __init__(self, market: Market) -> None:
        self._market, self._highs = market, Highs(build_model(market))

    def best(self, values: Array, least: int, watch: Watch) -> Chosen | None:
        """The winning allocation at these values, or None if its total is below `least`."""
        open_bids = values >= 0
        if not open_bids.any():
            return () if least <= 0 else None
        unit = int(np.gcd.reduce(values[open_bids])) or 1
        values, least = np.where(open_bids, values // unit, BARRED), -(-least // unit)
        first = _Search(self._market, self._highs, values, watch.in_units_of(unit)).reach(least)
        if first is None:
            return None
        while True:
            try:
                return _Search(self._market, self._highs, values, watch.unreported()).settle(first)
            except _Better as better:
                first = better.answer


class _Better(Exception):
    """Rounding hid a greater total from an earlier run."""

    def __init__(self, answer: Answer) -> None:
        self.answer = answer


class _Search:
    """Narrows the allocations down, by barring bids and adding rows, until one is left."""

    def __init__(self, market: Market, highs: Highs, values: Array, watch: Watch) -> None:
        self._market, self._highs, self._values, self._watch = market, highs, values.copy(), watch
        self._rows: list[Row] = []
        self._room = _FOLDED_LIMIT // (market.most(values, np.flatnonzero(values >= 0)) + 1)

    def reach(self, least: int, extra: Sequence[Row] = (), *, bonus: Array | None = None) -> Answer | None:
        """An allocation that truly fits and is worth `least` or more, if there is one.

        With a `bonus` for each bid, whose totals span less than `_room`, it is the one of the greatest bonus.
        """
        market, values, rows = self._market, self._values, [*self._rows, *extra]
        steered, floor = values, least
        if bonus is not None:
            bids = np.flatnonzero(values >= 0)
            steered = values * self._room + bonus
            floor = least * self._room - market.most(-bonus, bids)
        for _ in range(_MOST_NEAR_MISSES):
            answer = self._highs.maximise(steered, values >= 0, floor, rows, self._watch)
            if answer is None:
                return None
            chosen = answer.chosen
            if (
                total(values, chosen) >= least
                and len(market.choices(chosen)) == len(chosen)
                and all(low <= sum(terms.get(bid, 0) for bid in chosen) <= high for terms, low, high in rows)
                and fits(market.spectrum, [market.bids[bid].package for bid in chosen])
            ):
                return answer
            rows.append(self._differs(chosen, range(len(market.bidders))))
        raise TooLarge("The amounts are too large, and too many totals too close, for integer programming to prove.")

    def settle(self, first: Answer) -> Chosen:
        """Prove an allocation best, and break any ties."""
        chosen, self._total = first.chosen, total(self._values, first.chosen)
        undecided = self._undecided(chosen)
        if not undecided:
            return chosen
        self._fix(chosen, set(range(len(self._market.bidders))) - undecided)
        if first.bound > self._total and (better := self.reach(self._total + 1)):
            raise _Better(better)
        chosen = self._most_points(chosen)
        waiting = [owner for owner in self._market.draw_order if owner in undecided]
        while waiting:
            chosen, drawn = self._draw(chosen, waiting)
            self._fix(chosen, waiting[:drawn])
            waiting = waiting[drawn:]
        return chosen

    def _tie(self, extra: Sequence[Row] = (), *, bonus: Array | None = None) -> Chosen | None:
        answer = self.reach(self._total, extra, bonus=bonus)
        if answer and (reached := total(self._values, answer.chosen)) > self._total:
            raise _Better(Answer(answer.chosen, reached + 1))
        return answer.chosen if answer else None

    def _undecided(self, chosen: Chosen) -> set[int]:
        """The bidders whose choice is another in some allocation that is as good."""
        market, undecided = self._market, set[int]()
        decided = set(market.owners[self._values >= 0].tolist())
        while decided:
            row, bonus = self._differs(chosen, decided), None
            if undecided and len(decided) < self._room:
                # Once there is one tie, look for many changes at once: a winner gains by losing or changing.
                bonus = np.isin(market.owners, list(decided - market.choices(chosen).keys())).astype(np.int64)
                bonus[[bid for bid in chosen if market.owners[bid] in decided]] = -1
            other = self._tie([row], bonus=bonus)
            if other is None:
                break
            undecided.update(market.owners[list(set(chosen) ^ set(other))].tolist())
            decided -= undecided
        return undecided

    def _most_points(self, chosen: Chosen) -> Chosen:
        bids, points = np.flatnonzero(self._values >= 0), self._market.points
        most = self._market.most(points, bids)
        if most > _FOLDED_LIMIT:
            raise TooLarge("The points are too large for integer programming to break a tie.")
        terms = {bid: int(points[bid]) for bid in bids.tolist() if points[bid]}
        if terms:
            bonus = points if most < self._room else None
            while (more := self._tie([(terms, total(points, chosen) + 1, inf)], bonus=bonus)) is not None:
                chosen = more
            self._rows.append((terms, total(points, chosen), inf))
        return chosen

    def _draw(self, chosen: Chosen, waiting: list[int]) -> tuple[Chosen, int]:
        """Give the first few bidders their luckiest choices, and say how many they were."""
        market = self._market
        bonus, drawn, _ = market.pack_draw(waiting, self._values, self._room)
        if drawn:
            luckiest = self._tie(bonus=bonus)
            if luckiest is None or total(bonus, luckiest) < total(bonus, chosen):
                raise TooLarge("Integer programming contradicted itself while breaking a tie.")
            return luckiest, drawn
        merits = market.merits(waiting[0], market.bids_of(waiting[0], self._values))
        while (now := merits[market.choices(chosen).get(waiting[0])]) < len(merits) - 1:
            terms = {bid: merit - merits[None] for bid, merit in merits.items() if bid is not None}
            luckier = self._tie([(terms, now - merits[None] + 1, inf)])
            if luckier is None:
                break
            chosen = luckier
        return chosen, 1

    def _differs(self, chosen: Chosen, owners: Iterable[int]) -> Row:
        """At least one of these bidders chooses otherwise."""
        choices, among = self._market.choices(chosen), set(owners)
        losers = np.isin(self._market.owners, list(among - choices.keys())) & (self._values >= 0)
        kept = [bid for owner, bid in choices.items() if owner in among]
        return dict.fromkeys(np.flatnonzero(losers).tolist(), 1) | dict.fromkeys(kept, -1), 1 - len(kept), inf

    def _fix(self, chosen: Chosen, owners: Iterable[int]) -> None:
        barred = np.isin(self._market.owners, list(owners))
        kept = [bid for bid in chosen if barred[bid]]
        barred[kept] = False
        self._values[barred] = BARRED
        self._rows.append((dict.fromkeys(kept, 1), len(kept), inf))
