"""The solvers that ours is compared with. Each returns the best total, or None if it had no proof in time."""

from math import inf, prod
from time import perf_counter

import numpy as np

from wdp_core._winners.market import Market
from wdp_core._winners.model import build_model
from wdp_core._winners.supply import supply_of, usage_of
from wdp_core.problem import Problem
from wdp_core.tables import band_tables

DENSE_CELLS = 20_000_000


class Highs:
    """With its default options but for the gap, and no tie-breaks. Building the model is not timed."""

    def __init__(self, problem: Problem) -> None:
        import highspy

        market = Market(problem)
        model, self.values = build_model(market), market.values
        self.highs, self.optimal = highspy.Highs(), highspy.HighsModelStatus.kOptimal
        for option, setting in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}.items():
            self.highs.setOptionValue(option, setting)
        costs = self.values.tolist() + [0] * (len(model.lows) - len(self.values))
        for column, (low, high, whole, cost) in enumerate(
            zip(model.lows, model.highs, model.whole, costs, strict=True)
        ):
            self.highs.addCol(-cost, low, high, 0, [], [])
            if whole:
                self.highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        for terms, least, most in model.rows:
            self.highs.addRow(least, most, len(terms), list(terms), list(terms.values()))

    def solve(self, seconds: float) -> int | None:
        self.highs.setOptionValue("time_limit", seconds)
        self.highs.run()
        if self.highs.getModelStatus() != self.optimal:
            return None
        return int(self.values[np.array(self.highs.getSolution().col_value[: len(self.values)]) > 0.5].sum())


class CpSat:
    """The same model, on two workers."""

    def __init__(self, problem: Problem) -> None:
        from ortools.sat.python import cp_model

        market = Market(problem)
        model, self.cp, self.model = build_model(market), cp_model, cp_model.CpModel()
        variables = [self.model.new_int_var(low, high, "") for low, high in zip(model.lows, model.highs, strict=True)]
        for terms, least, most in model.rows:
            total = cp_model.LinearExpr.weighted_sum([variables[at] for at in terms], list(terms.values()))
            low, high = cp_model.INT_MIN if least == -inf else least, cp_model.INT_MAX if most == inf else most
            self.model.add_linear_constraint(total, low, high)
        self.total = cp_model.LinearExpr.weighted_sum(variables[: len(market.values)], market.values.tolist())
        self.model.maximize(self.total)

    def solve(self, seconds: float) -> int | None:
        solver = self.cp.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, seconds
        solver.parameters.absolute_gap_limit = 0
        return solver.value(self.total) if solver.solve(self.model) == self.cp.OPTIMAL else None


class Dense:
    """The recurrence over every feasible vector, in numpy: an axis for each band, and for each plain coordinate."""

    def __init__(self, problem: Problem) -> None:
        self.market, self.tables = Market(problem), band_tables(problem.spectrum)
        self.usage, supply = usage_of(self.market), supply_of(problem.spectrum)
        self.plain = np.flatnonzero((supply.band_of < 0) & (supply.capacity > 0))
        self.capacity = supply.capacity
        self.shape = [len(table.vectors) for table in self.tables] + (supply.capacity[self.plain] + 1).tolist()
        self.steps = [_steps(table.vectors) for table in self.tables]

    @staticmethod
    def fits(problem: Problem) -> bool:
        supply = supply_of(problem.spectrum)
        plain = prod((supply.capacity[supply.band_of < 0] + 1).tolist())
        return plain * prod(len(table.vectors) for table in band_tables(problem.spectrum)) <= DENSE_CELLS

    def solve(self, seconds: float) -> int | None:
        market, deadline, before = self.market, perf_counter() + seconds, np.zeros(self.shape, np.int64)
        for owner in range(len(market.bidders)):
            after = before.copy()
            for bid in market.bids_of(owner, market.values):
                lots = self.usage.total([bid], len(self.capacity))[self.plain].tolist()
                moves = [self._moves(band, bid) for band in range(len(self.tables))]
                sizes = self.shape[len(moves) :]
                here = (
                    *np.ix_(*(rows for rows, _ in moves)),
                    *(slice(max(0, n - q)) for n, q in zip(sizes, lots, strict=True)),
                )
                there = (*np.ix_(*(rows for _, rows in moves)), *(slice(q, None) for q in lots))
                after[here] = np.maximum(after[here], before[there] + market.values[bid])
                if perf_counter() > deadline:
                    return None
            before = after
        return int(before.flat[0])

    def _moves(self, band: int, bid: int) -> tuple[np.ndarray, np.ndarray]:
        """The band's rows to which the bid can be added, and the rows that they become."""
        here = there = np.arange(self.shape[band], dtype=np.int32)
        for column, count in enumerate(self.tables[band].usage(self.market.bids[bid].package)):
            for _ in range(count):
                there = self.steps[band][column][there]
                here, there = here[there >= 0], there[there >= 0]
        return here, there


def _steps(vectors: np.ndarray) -> list[np.ndarray]:
    """For each column and row, the row that has one more in that column, or -1."""
    strides = np.cumprod([1, *(vectors.max(axis=0)[:-1].astype(np.int64) + 2)])
    keys = vectors @ strides
    order = np.argsort(keys)
    found = [order[np.searchsorted(keys[order], keys + stride).clip(max=len(keys) - 1)] for stride in strides]
    return [
        np.where(keys[rows] == keys + stride, rows, -1).astype(np.int32)
        for rows, stride in zip(found, strides, strict=True)
    ]


PEERS = {"highs": Highs, "cp-sat": CpSat, "dense": Dense}
