"""A winner's options: the distinct ways to pick runs of its kinds from one layout."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from wdp_core.assignment._layouts import Layouts, layouts_of
from wdp_core.assignment._site import Kind, Option, site_of
from wdp_core.assignment._watch import stop_if_cancelled
from wdp_core.errors import TooLarge
from wdp_core.problem import Settings
from wdp_core.spectrum import Run, Spectrum, Vector

MAX_OPTIONS = 1_000_000
MAX_LISTED_RUNS = 20_000_000
MAX_VISITS = 30_000_000

_Need = tuple[int, ...]
"""How many runs of each kind a winner has yet to pick."""

_Level = dict[tuple[frozenset[int], _Need], list[Option]]


def options(spectrum: Spectrum, band: str, holdings: Mapping[str, Vector]) -> dict[str, tuple[Option, ...]]:
    """The options of each winner that holds lots in the band. Winners are sorted, and options run low to high."""
    settings = Settings()
    return options_in(layouts_of(site_of(spectrum, band, holdings), settings), settings)


def options_in(layouts: Layouts, settings: Settings) -> dict[str, tuple[Option, ...]]:
    needs = {winner: tuple(runs[kind] for kind in layouts.kinds) for winner, runs in layouts.site.runs.items()}
    picker = _Picker(layouts, settings)
    listed = {need: picker.options(need, holders) for need, holders in Counter(needs.values()).items()}
    return {winner: listed[need] for winner, need in needs.items()}


class _Picker:
    """Picks runs from low to high. Beginnings that reach the same nodes with the same need are extended together."""

    def __init__(self, layouts: Layouts, settings: Settings) -> None:
        self._layouts, self._settings = layouts, settings
        self._runs = sorted({run for steps in layouts.steps for run, _ in steps if run}, key=_height)
        self._kind = {run: layouts.kinds.index(Kind.of(run)) for run in self._runs}
        bit: dict[Run | None, int] = {None: 0} | {run: 1 << position for position, run in enumerate(self._runs)}
        self._beyond = [0] * len(layouts.steps)
        for tail in reversed(range(len(layouts.steps))):
            for run, node in layouts.steps[tail]:
                self._beyond[tail] |= bit[run] | self._beyond[node]
        self._listed = self._listed_runs = self._visits = 0

    def options(self, need: _Need, holders: int) -> tuple[Option, ...]:
        size = sum(need)
        level: _Level = {(frozenset({0}), need): [()]}
        for to_pick in range(size, 0, -1):
            following: _Level = defaultdict(list)
            count = 0
            for (nodes, rest), beginnings in level.items():
                stop_if_cancelled(self._settings)
                picks = self._picks(nodes, rest) if to_pick > 1 else self._last_picks(nodes, rest)
                # Every beginning has an end, so their number never passes that of the options.
                count += holders * len(beginnings) * len(picks)
                self._check_size(count, size)
                for run, heads in picks.items():
                    following[frozenset(heads), self._less(rest, run)] += [(*begun, run) for begun in beginnings]
            level = following
        self._listed += count
        self._listed_runs += count * size
        place = {run: position for position, run in enumerate(self._runs)}.__getitem__
        return tuple(sorted((o for ended in level.values() for o in ended), key=lambda o: tuple(map(place, o))))

    def _picks(self, nodes: frozenset[int], need: _Need) -> dict[Run, set[int]]:
        """The runs that can be picked next, each with the nodes where it ends and the rest can still be found."""
        steps, left = self._layouts.steps, self._layouts.left
        wanted = [(k, count) for k, count in enumerate(need) if count]
        picks = defaultdict(set)
        seen, stack = set(nodes), list(nodes)
        while stack:
            tail = stack.pop()
            if all(left[tail][k] >= count for k, count in wanted):
                self._visits += len(steps[tail])
                for run, node in steps[tail]:
                    if run and need[self._kind[run]]:
                        picks[run].add(node)
                    if node not in seen:
                        seen.add(node)
                        stack.append(node)
        return picks

    def _last_picks(self, nodes: frozenset[int], need: _Need) -> dict[Run, set[int]]:
        beyond = 0
        for node in nodes:
            beyond |= self._beyond[node]
        return {run: set() for i, run in enumerate(self._runs) if beyond >> i & 1 and need[self._kind[run]]}

    def _less(self, need: _Need, run: Run) -> _Need:
        k = self._kind[run]
        return (*need[:k], need[k] - 1, *need[k + 1 :])

    def _check_size(self, count: int, size: int) -> None:
        for reached, limit, what in (
            (self._listed + count, MAX_OPTIONS, "options"),
            (self._listed_runs + count * size, MAX_LISTED_RUNS, "runs in their options"),
            (self._visits, MAX_VISITS, "partial layouts to search for their options"),
        ):
            if reached > limit:
                raise TooLarge(f"The winners in {self._layouts.site.band} have more than {limit:,} {what}.")


def _height(run: Run) -> tuple[int, int, str]:
    return run.start, run.end, run.category
