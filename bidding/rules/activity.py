"""Which package a bidder may name in a clock round."""

from collections.abc import Sequence
from itertools import pairwise

from auction.award import Award
from auction.errors import Refusal
from auction.rules.amounts import BadAmount, money
from auction.rules.packages import package_faults
from bidding.rules.history import ClockHistory, ClockStep
from wdp_core.problem import MAX_AMOUNT
from wdp_core.spectrum import Vector, dot


class LeftTheClock(Refusal):
    pass


class OverEligibility(Refusal):
    pass


class OverInitialEligibility(Refusal):
    def __init__(self, points: int, eligibility: int) -> None:
        super().__init__(f"The package has {points:,} points, more than your initial eligibility of {eligibility:,}.")


class AgainstRevealedPreference(Refusal):
    pass


def check_clock_package(award: Award, bidder: str, history: ClockHistory, prices: Vector, package: Vector) -> None:
    """Raise the first rule that forbids this bid in the round after the history's last."""
    if history.eligibility == 0:
        raise LeftTheClock("Your eligibility is zero, so you have left the clock.")
    for fault in package_faults(award, bidder, package):
        raise fault
    if (amount := dot(prices, package)) > MAX_AMOUNT:
        raise BadAmount(f"The package costs {money(award, amount)}; no bid may pass {money(award, MAX_AMOUNT)}.")
    check_activity(award, history, prices, package)


def check_activity(award: Award, history: ClockHistory, prices: Vector, package: Vector) -> None:
    points = award.points_of(package)
    if points <= history.eligibility:
        return
    over = f"The package has {points:,} points, more than your eligibility of {history.eligibility:,}"
    if award.rules.activity == "points":
        raise OverEligibility(f"{over}.")
    if points > history.initial_eligibility:
        raise OverInitialEligibility(points, history.initial_eligibility)
    now = ClockStep(len(history.steps) + 1, prices, history.eligibility, package, points)
    objection = _garp_objection if award.rules.activity == "garp" else _revealed_preference_objection
    if reason := objection(award, history.from_anchor(points), now):
        raise AgainstRevealedPreference(f"{over}, and {reason}")


def _revealed_preference_objection(award: Award, steps: Sequence[ClockStep], now: ClockStep) -> str | None:
    for step in steps:
        rise, rise_of_choice = now.amount - step.cost(now.package), now.cost(step.package) - step.amount
        if step.reducing and rise > rise_of_choice:
            return (
                f"since round {step.number} its price has risen by {money(award, rise)}, which is more than the "
                f"{money(award, rise_of_choice)} by which your choice in that round ({award.describe(step.package)}) "
                "has risen."
            )
    return None


def _garp_objection(award: Award, steps: Sequence[ClockStep], now: ClockStep) -> str | None:
    cycle = _negative_cycle([*steps, now])
    if cycle is None:
        return None
    links = list(pairwise([*cycle, cycle[0]]))
    comparisons = "; ".join(
        f"in round {step.number} the package of round {other.number} cost {money(award, step.cost(other.package))} "
        f"against {money(award, step.amount)} for your choice"
        for step, other in links
    )
    saving = sum(step.amount - step.cost(other.package) for step, other in links)
    return (
        f"no one valuation explains it together with your earlier bids: {comparisons}. "
        f"Swapping them would have bought the same packages for {money(award, saving)} less."
    )


def _negative_cycle(steps: Sequence[ClockStep]) -> list[ClockStep] | None:
    """Bellman-Ford, where the edge r→s weighs what round s's package cost in round r, less the package chosen."""
    costs = [[step.cost(other.package) for other in steps] for step in steps]
    distance, before = [0] * len(steps), list(range(len(steps)))
    for _ in steps:
        shortened = None
        for r, row in enumerate(costs):
            for s, cost in enumerate(row):
                if distance[r] + cost - row[r] < distance[s]:
                    distance[s], before[s], shortened = distance[r] + cost - row[r], r, s
        if shortened is None:
            return None
    assert shortened is not None
    trail = [shortened]
    while before[trail[-1]] not in trail:
        trail.append(before[trail[-1]])
    cycle = trail[trail.index(before[trail[-1]]) :][::-1]
    first = cycle.index(min(cycle))
    return [steps[position] for position in cycle[first:] + cycle[:first]]
