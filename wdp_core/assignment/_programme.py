"""An integer programme for HiGHS whose objective may hold whole numbers of any size."""

from collections.abc import Mapping, Sequence
from math import gcd

import highspy
import numpy as np

from wdp_core.assignment._watch import stop_if_cancelled
from wdp_core.errors import EngineError
from wdp_core.problem import Settings

# Small enough that HiGHS's tolerances cannot add up to one unit, in a row and in the objective.
_ROW_BITS = 12
_OBJECTIVE_BITS = 28

_Terms = Mapping[int, int]


class Programme:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._tops: list[int] = []
        self._rows: list[tuple[_Terms, int, float]] = []

    def variable(self, top: int = 1) -> int:
        """A new whole number from 0 to `top`."""
        self._tops.append(top)
        return len(self._tops) - 1

    def require(self, terms: _Terms, least: int, most: float = highspy.kHighsInf) -> None:
        self._rows.append((terms, least, most))

    def maximise(self, groups: Sequence[_Terms]) -> set[int]:
        """Take at most one variable of each group, for the greatest total value. Returns the variables above zero.

        Large values go in a few bits at a time, highest first. The bits to come add less than one unit
        for each group, so the optimum lies within a few units of each stage's best. A row keeps it there,
        and a small variable carries what is left of the stage's total into the next.
        """
        for group in groups:
            self.require(dict.fromkeys(group, 1), 0, 1)
        common = gcd(*(value for group in groups for value in group.values())) or 1
        rest = {variable: value // common for group in groups for variable, value in group.items()}
        carried: dict[int, int] = {}
        while (bits := max([0, *rest.values(), *carried.values()]).bit_length()) > _OBJECTIVE_BITS:
            unit = 1 << (bits - _ROW_BITS)
            stage = {variable: value // unit for variable, value in (rest | carried).items() if value >= unit}
            solution = self._solve(stage)
            rest = {variable: value % unit for variable, value in rest.items()}
            to_come = sum(max(map(rest.__getitem__, group), default=0) for group in groups)
            window = (to_come - _total(rest, solution)) // unit
            carried = {self.variable(window): unit} if window else {}
            self.require(stage | dict.fromkeys(carried, -1), _total(stage, solution) - window)
        return {variable for variable, level in enumerate(self._solve(rest | carried)) if level}

    def _solve(self, objective: _Terms) -> list[int]:
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (
            ("output_flag", False),
            ("mip_rel_gap", 0.0),
            ("mip_abs_gap", 0.0),
            ("mip_feasibility_tolerance", 1e-7),
        ):
            highs.setOptionValue(option, value)
        highs.passModel(self._model(objective))
        if cancelled := self._settings.cancelled:
            highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(cancelled()))
        highs.run()
        stop_if_cancelled(self._settings)
        status = highs.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            raise EngineError(f"HiGHS found no best plan: {highs.modelStatusToString(status)}.")
        solution = [round(level) for level in highs.getSolution().col_value]
        holds = all(least <= _total(terms, solution) <= most for terms, least, most in self._rows)
        if not holds or highs.getInfo().mip_dual_bound > _total(objective, solution) + 0.5:
            raise EngineError("The plan that HiGHS found does not stand up in whole numbers.")
        return solution

    def _model(self, objective: _Terms) -> highspy.HighsLp:
        model = highspy.HighsLp()
        model.sense_ = highspy.ObjSense.kMaximize
        model.num_col_, model.num_row_ = len(self._tops), len(self._rows)
        model.col_cost_ = np.array([objective.get(variable, 0) for variable in range(len(self._tops))], dtype=float)
        model.col_lower_, model.col_upper_ = [0.0] * len(self._tops), list(map(float, self._tops))
        model.integrality_ = [highspy.HighsVarType.kInteger] * len(self._tops)
        model.row_lower_ = [least for _, least, _ in self._rows]
        model.row_upper_ = [most for _, _, most in self._rows]
        matrix = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_ = np.cumsum([0, *(len(terms) for terms, _, _ in self._rows)]).tolist()
        matrix.index_ = [variable for terms, _, _ in self._rows for variable in terms]
        matrix.value_ = [factor for terms, _, _ in self._rows for factor in terms.values()]
        return model


def _total(terms: _Terms, solution: Sequence[int]) -> int:
    return sum(factor * solution[variable] for variable, factor in terms.items())
