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

    def best(self, values: Mapping[str, Mapping[Option, int]], fixed: Plan) -> Plan:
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
            programme.require(terms, self._supply.get(node, 0), self._supply.get(node, 0))
        for kind, count in self._layouts.site.demand.items():
            programme.require(of_kind[kind], count, count)

        taken = {run for option in fixed.values() for run in option}
        choices: dict[int, tuple[str, Option]] = {}
        groups = []
        for winner, each in values.items():
            group = {}
            for option, value in each.items():
                if value and winner not in fixed and taken.isdisjoint(option):
                    choice = programme.variable()
                    choices[choice], group[choice] = (winner, option), value
                    for run in option:
                        of_run[run][choice] = -1
            groups.append(group)
        for run, terms in of_run.items():
            programme.require(terms, int(run in taken), 1)

        chosen = programme.maximise(groups)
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
