"""The winners as an integer programme. It lays out the bands itself and never reads their tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from math import gcd, inf

import numpy as np

from wdp_core._winners.market import Market
from wdp_core.errors import TooLarge
from wdp_core.spectrum import Band, PlacedCategory, PlainCategory

_MOST_RUNS = 400
_MOST_COEFFICIENT = 10**9

Terms = dict[int, int]
"""A coefficient for each of some variables."""
Row = tuple[Terms, float, float]


@dataclass
class Model:
    """Variable j is bid j, for each of the market's bids; the layouts' variables follow. All data are whole numbers."""

    lows: list[int] = field(default_factory=list)
    highs: list[int] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def variable(self, high: int = 1, *, low: int = 0, whole: bool = True) -> int:
        self.lows.append(low)
        self.highs.append(high)
        self.whole.append(whole)
        return len(self.lows) - 1

    def require(self, terms: Terms, *, least: float = -inf, most: float = inf) -> None:
        terms = {variable: times for variable, times in terms.items() if times}
        if max(map(abs, terms.values()), default=0) > _MOST_COEFFICIENT:
            raise TooLarge("The numbers of lots or their weights are too large for integer programming.")
        if terms:
            self.rows.append((terms, least, most))


@dataclass(frozen=True)
class _Run:
    """Lengths are in the band's own unit, from its lower edge."""

    category: PlacedCategory
    low: int
    high: int
    width: int
    used: int
    start: Terms
    length: Terms


def build_model(market: Market) -> Model:
    spectrum, model = market.spectrum, Model()
    demand: list[Terms] = [{} for _ in spectrum.categories]
    choices: list[Terms] = [{} for _ in market.bidders]
    for owner in market.owners.tolist():
        choices[owner][model.variable()] = 1
    for bid, column, lots in np.column_stack([market.lots.entry_rows(), *market.lots[1:]]).tolist():
        demand[column][bid] = lots
    for terms in choices:
        if len(terms) > 1:
            model.require(terms, most=1)
    for category, terms in zip(spectrum.categories, demand, strict=True):
        if isinstance(category, PlainCategory):
            model.require(terms, most=category.supply)
    for limit in spectrum.limits:
        model.require(dict(enumerate(market.lots.weigh_exactly(limit.weights).tolist())), most=limit.max)
    for band in spectrum.bands:
        _BandModel(model, market, band, demand).add()
    return model


class _BandModel:
    def __init__(self, model: Model, market: Market, band: Band, demand: Sequence[Terms]) -> None:
        self._model, self._spectrum, self._band = model, market.spectrum, band
        wanted = ((c, demand[market.spectrum.index[c.id]]) for c in market.spectrum.placed_in(band.id))
        self._demand = {category: terms for category, terms in wanted if terms}
        lengths = [self._spectrum.distance(one, other) for one, other in combinations(self._demand, 2)]
        for category in self._demand:
            lengths += [edge - band.from_khz for edge in self._range(category)]
            lengths += [category.lot_khz, category.licensee_gap_khz, category.raster_khz * (category.raster_khz > 1)]
        self._unit = gcd(*lengths) or 1

    def add(self) -> None:
        runs = [run for category in self._demand for run in self._runs(category)]
        if len(runs) > _MOST_RUNS:
            raise self._too_many_runs()
        for one, other in combinations(runs, 2):
            if one.category is not other.category:
                self._keep_apart(one, other)
        # The interval screen: it cuts off no layout, and tightens the relaxation a great deal.
        for low in {run.low for run in runs}:
            for high in {run.high for run in runs}:
                inside = [run for run in runs if low <= run.low and run.high <= high]
                if len(inside) > 1 and (min(r.low for r in inside), max(r.high for r in inside)) == (low, high):
                    self._model.require(_sum(*((1, run.length) for run in inside)), most=high - low)

    def _too_many_runs(self) -> TooLarge:
        return TooLarge(f"Band {self._band.id} may hold more than {_MOST_RUNS} runs, too many for integer programming.")

    def _range(self, category: PlacedCategory) -> tuple[int, int]:
        low, high = self._spectrum.usable_range(category)
        return low + (category.from_khz - low) % category.raster_khz, high

    def _runs(self, category: PlacedCategory) -> list[_Run]:
        model, demand = self._model, self._demand[category]
        low, high = ((edge - self._band.from_khz) // self._unit for edge in self._range(category))
        width, gap = category.lot_khz // self._unit, category.licensee_gap_khz // self._unit
        most = max(0, (high - low) // width)

        def run(used: int, length: Terms) -> _Run:
            start = {model.variable(max(low, high - width), low=low, whole=False): 1}
            if (step := category.raster_khz // self._unit) > 1:
                model.require(start | {model.variable(max(0, high - low) // step): -step}, least=low, most=low)
            return _Run(category, low, high, width, used, start, length)

        if category.contiguous:
            used, lots, holders = model.variable(), model.variable(most), model.variable(most if gap else 0)
            model.require(demand | {lots: -1}, least=0, most=0)
            model.require({lots: 1, used: -most}, most=0)
            model.require({lots: 1, used: -1}, least=0)
            if gap:
                model.require(dict.fromkeys(demand, 1) | {holders: -1}, least=0, most=0)
            only = run(used, {lots: width, holders: gap, used: -gap})
            model.require(only.start | only.length, most=max(low, high))
            return [only]
        count = min(most, sum(demand.values()))
        if count > _MOST_RUNS:
            raise self._too_many_runs()
        runs = [run(used := model.variable(), {used: width}) for _ in range(count)]
        model.require(demand | {each.used: -1 for each in runs}, least=0, most=0)
        for lower, upper in pairwise(runs):
            model.require({lower.used: 1, upper.used: -1}, least=0)
            model.require(_sum((1, upper.start), (-1, lower.start), (-1, upper.length)), least=0)
        return runs

    def _keep_apart(self, one: _Run, other: _Run) -> None:
        distance = self._spectrum.distance(one.category, other.category) // self._unit
        orders = [
            (lower, upper)
            for lower, upper in ((one, other), (other, one))
            if self._band.may_precede(lower.category.group, upper.category.group)
            and lower.low + lower.width + distance + upper.width <= upper.high
        ]
        if any(lower.high + distance <= upper.low for lower, upper in orders):
            return
        either = {one.used: 1, other.used: 1}
        for lower, upper in orders:
            chosen, slack = self._model.variable(), lower.high + distance - upper.low
            either[chosen] = -1
            overlap = _sum((1, lower.start), (1, lower.length), (-1, upper.start), (slack, {chosen: 1}))
            self._model.require(overlap, most=slack - distance)
        self._model.require(either, most=1)


def _sum(*parts: tuple[int, Terms]) -> Terms:
    terms: Terms = {}
    for factor, part in parts:
        for variable, times in part.items():
            terms[variable] = terms.get(variable, 0) + factor * times
    return terms
