"""The most that a supplementary bid may be, given the bidder's clock bids and the rest of its list."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from auction.award import Award
from bidding.rules.history import ClockHistory, ClockStep
from wdp_core.spectrum import Money, Vector


class PackageBid(NamedTuple):
    package: Vector
    amount: Money


@dataclass(frozen=True)
class Cap:
    """A cap and the round that sets it. A higher bid on `lifted_by` lifts it one for one; with None, no bid does."""

    amount: Money
    round: int
    lifted_by: PackageBid | None


def highest_bids(bids: Iterable[tuple[Vector, Money]]) -> dict[Vector, Money]:
    highest: dict[Vector, Money] = {}
    for package, amount in bids:
        highest[package] = max(amount, highest.get(package, amount))
    return highest


class Caps:
    """The floors and caps of one bidder's list. The bidder must have bid in round 1."""

    def __init__(self, award: Award, history: ClockHistory, rows: Iterable[PackageBid]) -> None:
        self._award, self._history = award, history
        self._clock_bids = highest_bids(history.bids())
        self._highest = highest_bids([*history.bids(), *(row for row in rows if any(row.package))])
        self._limits = cache(self._limits_for)

    def floor(self, package: Vector) -> Money:
        return max(self._award.reserve_of(package), self._clock_bids.get(package, 0))

    def cap(self, package: Vector) -> Cap | None:
        """None for an uncapped package. The package must be within initial eligibility."""
        final, points = self._history.steps[-1], self._award.points_of(package)
        if any(final.package) and package == final.package:
            return None
        if self._award.rules.cap == "absolute":
            if any(final.package) and points <= final.points:
                return None
            anchor = self._history.from_anchor(points)[0]
            cap = Cap(anchor.cost(package), anchor.number, None)
        else:
            limits = ((surplus + step.cost(package), step.number) for step, surplus in self._limits(points))
            amount, number = min(limits)
            chosen = self._history.steps[number - 1].package
            cap = Cap(amount, number, PackageBid(chosen, self._highest[chosen]) if any(chosen) else None)
        own = self._clock_bids.get(package)
        return cap if own is None or own <= cap.amount else Cap(own, cap.round, cap.lifted_by)

    def shortfalls(self, package: Vector, amount: Money) -> dict[Vector, Money] | None:
        """What the bids on other packages must reach for this amount to be within its cap. None if no bid can do it."""
        if self._award.rules.cap == "absolute":
            return None
        needed = highest_bids(
            (step.package, amount - step.cost(package) + step.amount)
            for step, surplus in self._limits(self._award.points_of(package))
            if surplus + step.cost(package) < amount
        )
        return needed if all(any(chosen) for chosen in needed) else None

    def _limits_for(self, points: int) -> list[tuple[ClockStep, Money]]:
        """The rounds that limit a package of these points, each with the surplus claimed on that round's choice."""
        steps = self._history.from_anchor(points)
        if self._award.rules.cap == "relative":
            limiting = [steps[0]]
        else:
            limiting = [step for step in steps if step.reducing or step is steps[-1]]
        return [(step, self._highest.get(step.package, 0) - step.amount) for step in limiting]
