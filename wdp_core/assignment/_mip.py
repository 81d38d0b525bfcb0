"""The best plan by HiGHS: one path through the layouts, and options whose runs lie on it."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from wdp_core.assignment._layouts import Layouts
from wdp_core.assignment._programme import Programme
from wdp_core.assignment._site import Kind, Option, Plan
from wdp_core.errors import EngineError
from wdp_core.problem import Settings
from wdp_core.spectrum import Run


class MipSearch:
    """Only options of some value get a variable. A winner that takes none fills places that are left over."""

    def __init__(self, layouts: Layouts, settings: Settings) -> None:
        self._layouts, self._settings = layouts, settings
        # A row for each kind counts its runs, so the graph need not: nodes with one outlook merge.
        numbers: dict[object, int] = {}
        merged = [numbers.setdefault(outlook, len(numbers)) for outlook in layouts.outlook]
        arcs = ((merged[tail], run, merged[node]) for tail, steps in enumerate(layouts.steps) for run, node in steps)
        self._arcs = list(dict.fromkeys(arcs))
        self._supply = {merged[0]: 1, merged[-1]: -1}
        self._found: list[Plan] = []

    def best(self, values: Mapping[str, Mapping[Option, int]], fixed: Plan, *, enough: int | None = None) -> Plan:
        """Plans found earlier are nearly as good, as a rule, and leave the search little to look at."""

        def worth(plan: Plan) -> int:
            return sum(each.get(plan[winner], 0) for winner, each in values.items() if winner not in fixed)

        known = max((plan for plan in self._found if fixed.items() <= plan.items()), key=worth, default=None)
        if plan := self._search(values, fixed, worth(known) + 1 if known else 0, enough):
            self._found.append(plan)
            return plan
        if known is None:
            raise EngineError(f"No plan for {self._layouts.site.band} keeps the runs already placed.")
        return known

    def _search(
        self, values: Mapping[str, Mapping[Option, int]], fixed: Plan, at_least: int, enough: int | None
    ) -> Plan | None:
        programme = Programme(self._settings)
        arcs = [programme.variable() for _ in self._arcs]
        balance: dict[int, dict[int, int]] = defaultdict(dict)
        of_kind: dict[Kind, dict[int, int]] = defaultdict(dict)
        of_run: dict[Run, dict[int, int]] = defaultdict(dict)
        for arc, (tail, run, head) in zip(arcs, self._arcs, strict=True):
            balance[tail][arc], balance[head][arc] = 1, -1
            if run:
                of_kind[Kind.of(run)][arc] = of_run[run][arc] = 1
        for node, terms in balance.items():
            programme.require(terms, self._supply.get(node, 0))
        for kind, count in self._layouts.site.demand.items():
            programme.require(of_kind[kind], count)

        taken = {run for option in fixed.values() for run in option}
        choices: dict[int, tuple[str, Option]] = {}
        for winner, each in values.items():
            group = [programme.variable()]
            for option, value in each.items():
                if value and winner not in fixed and taken.isdisjoint(option):
                    group.append(programme.variable(value))
                    choices[group[-1]] = winner, option
                    for run in option:
                        of_run[run][group[-1]] = -1
            programme.require(dict.fromkeys(group, 1), 1)
            programme.branch_on(group)
        for run, terms in of_run.items():
            programme.require(terms if run in taken else terms | {programme.variable(): -1}, int(run in taken))
        programme.branch_on([arc for arc, (_, run, _) in zip(arcs, self._arcs, strict=True) if run is None])

        chosen = programme.maximise(at_least=at_least, enough=enough)
        if chosen is None:
            return None
        path = [run for arc, (_, run, _) in zip(arcs, self._arcs, strict=True) if run and arc in chosen]
        return self._completed(fixed | dict(choices[c] for c in choices if c in chosen), path)

    def _completed(self, plan: Plan, path: list[Run]) -> Plan:
        path.sort(key=lambda run: run.start)
        taken = Counter(run for option in plan.values() for run in option)
        if not (self._layouts.has_path(path) and taken <= Counter(path)):
            raise EngineError(f"HiGHS proposed a plan for {self._layouts.site.band} that does not fit.")
        free = defaultdict(list)
        for run in path:
            if run not in taken:
                free[Kind.of(run)].append(run)
        for winner, kinds in self._layouts.site.runs.items():
            if winner not in plan:
                plan[winner] = tuple(sorted((free[kind].pop() for kind in kinds.elements()), key=lambda r: r.start))
        return plan
