"""Every plan of a band, without the winners' names, as the paths of one acyclic graph.

Runs are packed upwards from the bottom and downwards from the top. Two packings that hold all the runs
between them, and keep their distance, join across the spare spectrum into a layout.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from wdp_core.assignment._site import Kind, Site
from wdp_core.assignment._watch import stop_if_cancelled
from wdp_core.errors import EngineError, TooLarge
from wdp_core.problem import Settings
from wdp_core.spectrum import Run

MAX_STEPS = 3_000_000


class Step(NamedTuple):
    run: Run | None
    """None crosses the spare spectrum. Every path does so once."""
    node: int


@dataclass(frozen=True)
class Layouts:
    """Paths lead from node 0 to the last node, through rising numbers, and list their runs from low to high."""

    site: Site
    kinds: tuple[Kind, ...]
    steps: list[list[Step]]
    left: list[tuple[int, ...]]
    """How many runs of each kind lie beyond each node."""
    outlook: list[Hashable]
    """Nodes with one outlook differ only in how many runs of each kind they have used."""

    def has_path(self, runs: list[Run]) -> bool:
        """Whether these runs, low to high, are a whole layout."""
        nodes = {0}
        for wanted in runs:
            nodes |= {node for tail in nodes for run, node in self.steps[tail] if run is None}
            nodes = {node for tail in nodes for run, node in self.steps[tail] if run == wanted}
        return any(not any(self.left[node]) for node in nodes)


@dataclass(slots=True)
class _Packing:
    """All the orders of some runs, packed low, that leave the same room for the others."""

    left: tuple[int, ...]
    earliest: tuple[int | None, ...]
    """For each category, where its next run would start; None once it has no more."""
    ends: dict[int, int]
    """Where each category's last run ends in one of those orders, which can stand for all."""
    steps: list[tuple[Run, "_Packing"]] = field(default_factory=list)
    node: int | None = None


class _Packer:
    def __init__(self, site: Site, kinds: tuple[Kind, ...], settings: Settings) -> None:
        self._site, self._kinds, self._settings = site, kinds, settings
        self._members = [[k for k, kind in enumerate(kinds) if kind.category == room.category] for room in site.rooms]
        self._by_top = sorted(range(len(site.rooms)), key=lambda c: site.rooms[c].high)
        self._runs: dict[tuple[int, int], Run] = {}
        self.demand = tuple(map(site.demand.__getitem__, kinds))

    def packings(self) -> list[_Packing]:
        """Those with fewer runs come first."""
        found = [_Packing(self.demand, tuple(room.low for room in self._site.rooms), {})]
        known: dict[Hashable, _Packing | None] = {}
        steps = 0
        for packing in found:
            stop_if_cancelled(self._settings)
            for category, run, left, earliest in self._moves(packing):
                key = left, earliest
                if key not in known:
                    known[key] = None
                    if self._has_room(left, earliest):
                        known[key] = new = _Packing(left, earliest, {**packing.ends, category: run.end})
                        found.append(new)
                if following := known[key]:
                    packing.steps.append((run, following))
                steps += 1
            _check_size(self._site, steps)
        return found

    def _moves(self, packing: _Packing) -> Iterator[tuple[int, Run, tuple[int, ...], tuple[int | None, ...]]]:
        site, left = self._site, packing.left
        waiting = {c: start for c, start in enumerate(packing.earliest) if start is not None}
        begun = [c for c in waiting if c in packing.ends and site.rooms[c].contiguous]
        for c in begun or waiting:
            if not all(site.may_precede[c][other] for other in waiting):
                continue
            room, start = site.rooms[c], waiting[c]
            last = sum(left[k] for k in self._members[c]) == 1
            for k in self._members[c]:
                end = start + self._kinds[k].width
                if left[k] and end <= room.high:
                    earliest = list(packing.earliest)
                    for other, before in waiting.items():
                        earliest[other] = site.rooms[other].aligned(max(before, end + site.distance[c][other]))
                    if last:
                        earliest[c] = None
                    run = self._runs.get((k, start)) or self._runs.setdefault(
                        (k, start), Run(room.category, start, end)
                    )
                    yield c, run, (*left[:k], left[k] - 1, *left[k + 1 :]), tuple(earliest)

    def _has_room(self, left: tuple[int, ...], earliest: tuple[int | None, ...]) -> bool:
        """A screen for dead ends: what must end by some frequency has to fit below it."""
        total, lowest = 0, None
        for c in self._by_top:
            if (start := earliest[c]) is not None:
                width = sum(left[k] * self._kinds[k].width for k in self._members[c])
                total, lowest = total + width, start if lowest is None else min(lowest, start)
                if max(start + width, lowest + total) > self._site.rooms[c].high:
                    return False
        return True


def layouts_of(site: Site, settings: Settings) -> Layouts:
    kinds = tuple(sorted(site.demand))
    packer = _Packer(site, kinds, settings)
    lows, highs = packer.packings(), _Packer(site.mirrored(), kinds, settings).packings()

    def used(packing: _Packing) -> tuple[int, ...]:
        return tuple(total - left for total, left in zip(packer.demand, packing.left, strict=True))

    holding = defaultdict(list)
    for high in highs:
        holding[used(high)].append(high)
    joins: list[tuple[_Packing, _Packing]] = []
    for low in lows:
        stop_if_cancelled(settings)
        waiting = [(c, start) for c, start in enumerate(low.earliest) if start is not None]
        joins += [(low, high) for high in holding[low.left] if all(start <= -high.ends[c] for c, start in waiting)]
        _check_size(site, len(joins))
    if not joins:
        raise EngineError(f"The lots won do not fit in {site.band}.")

    # An order that fits does so wherever the spare spectrum falls, so a packing that joins nothing is a dead end.
    for low, high in joins:
        low.node = high.node = 0
    lows, highs = ([packing for packing in side if packing.node is not None] for side in (lows, highs[::-1]))
    for node, packing in enumerate(lows + highs):
        packing.node = node
    return Layouts(
        site,
        kinds,
        steps=_steps(lows, highs, joins),
        left=[low.left for low in lows] + [used(high) for high in highs],
        outlook=[(side is lows, p.earliest, tuple(sorted(p.ends))) for side in (lows, highs) for p in side],
    )


def _steps(lows: list[_Packing], highs: list[_Packing], joins: list[tuple[_Packing, _Packing]]) -> list[list[Step]]:
    steps: list[list[Step]] = [[] for _ in lows + highs]

    def link(tail: _Packing, run: Run | None, head: _Packing) -> None:
        if tail.node is not None and head.node is not None:
            steps[tail.node].append(Step(run, head.node))

    for low in lows:
        for run, following in low.steps:
            link(low, run, following)
    for low, high in joins:
        link(low, None, high)
    mirror = {run: Run(run.category, -run.end, -run.start) for run in {run for high in highs for run, _ in high.steps}}
    for high in highs:
        for run, below in high.steps:
            link(below, mirror[run], high)
    return steps


def _check_size(site: Site, steps: int) -> None:
    if steps > MAX_STEPS:
        raise TooLarge(
            f"The winners in {site.band} hold too many different sizes and categories of run: "
            f"laying them out takes more than {MAX_STEPS:,} steps."
        )
