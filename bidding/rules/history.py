"""One bidder's path through the clock rounds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from auction.award import Award
from wdp_core.spectrum import Money, Vector, dot


@dataclass(frozen=True)
class ClockStep:
    """A closed round as one bidder met it. Not bidding counts as the empty package."""

    number: int
    prices: Vector
    eligibility: int
    package: Vector
    points: int

    @property
    def reducing(self) -> bool:
        return self.points < self.eligibility

    @property
    def amount(self) -> Money:
        return self.cost(self.package)

    def cost(self, package: Vector) -> Money:
        return dot(self.prices, package)


@dataclass(frozen=True)
class ClockHistory:
    """The steps end with the bidder's empty bid, if it made one."""

    initial_eligibility: int
    steps: tuple[ClockStep, ...] = ()

    @property
    def eligibility(self) -> int:
        """The eligibility for the next round."""
        return min(self.steps[-1].eligibility, self.steps[-1].points) if self.steps else self.initial_eligibility

    @property
    def has_left(self) -> bool:
        return bool(self.steps) and not any(self.steps[-1].package)

    @property
    def entered(self) -> bool:
        """An empty package in round 1 excludes the bidder."""
        return bool(self.steps) and any(self.steps[0].package)

    def then(self, award: Award, prices: Vector, package: Vector) -> "ClockHistory":
        """The history after one more round."""
        if self.has_left:
            return self
        step = ClockStep(len(self.steps) + 1, prices, self.eligibility, package, award.points_of(package))
        return replace(self, steps=(*self.steps, step))

    def from_anchor(self, points: int) -> tuple[ClockStep, ...]:
        """The steps from the last round whose eligibility covered these points, which round 1 must have done."""
        anchor = max(position for position, step in enumerate(self.steps) if step.eligibility >= points)
        return self.steps[anchor:]

    def bids(self) -> Iterator[tuple[Vector, Money]]:
        return ((step.package, step.amount) for step in self.steps if any(step.package))
