"""How a robot bids: truthfully, as far as its budget and the rules let it."""

import random

from assignment.rules import Options
from auction.award import Award
from auction.errors import Refusal
from bidding.rules.activity import check_activity
from bidding.rules.caps import Caps, PackageBid, highest_bids
from bidding.rules.history import ClockHistory
from frontend.robots.valuation import Valuation
from wdp_core.assignment import Option
from wdp_core.problem import MAX_AMOUNT
from wdp_core.spectrum import Money, Vector, dot

_MOST_OPTIONS = 200


def clock_package(award: Award, valuation: Valuation, history: ClockHistory, prices: Vector) -> Vector:
    """The allowed and affordable package with the most surplus, or nothing."""
    affordable = [package for package in valuation.values if dot(prices, package) <= valuation.most_for(package)]
    for package in sorted(affordable, key=lambda package: dot(prices, package) - valuation.values[package]):
        try:
            check_activity(award, history, prices, package)
        except Refusal:
            continue
        return package
    return award.spectrum.empty


def supplementary_list(award: Award, valuation: Valuation, history: ClockHistory) -> list[PackageBid]:
    """Each package at its value or its cap. Clock packages go first, since raising them lifts the other caps."""
    listed = dict(list(highest_bids(history.bids()).items())[-award.rules.max_packages :])

    def offer(caps: Caps, package: Vector) -> Money:
        cap = caps.cap(package)
        return min(valuation.most_for(package), MAX_AMOUNT if cap is None else cap.amount)

    for _ in history.steps:
        caps = Caps(award, history, map(PackageBid._make, listed.items()))
        raised = {package: max(amount, offer(caps, package)) for package, amount in listed.items()}
        if raised == listed:
            break
        listed = raised
    caps = Caps(award, history, map(PackageBid._make, listed.items()))
    for package in sorted(valuation.values, key=lambda package: award.reserve_of(package) - valuation.values[package]):
        if len(listed) < award.rules.max_packages and (amount := offer(caps, package)) >= caps.floor(package):
            listed.setdefault(package, amount)
    return [PackageBid(*row) for row in listed.items()]


def option_amounts(options: Options, stake: Money, seed: str) -> dict[str, dict[Option, Money]]:
    """In each band the robot prefers one end, by up to a fiftieth of `stake`."""
    bids = {}
    for band, offered in options.items():
        if len(offered) > 1:
            chance = random.Random(f"{seed} {band}")
            ranked = sorted(offered, key=lambda option: (option[0].start, option), reverse=chance.random() < 0.5)
            top, liked = chance.randint(0, stake // 50), ranked[:_MOST_OPTIONS]
            bids[band] = {
                option: top * (len(liked) - 1 - rank) // (len(liked) - 1) for rank, option in enumerate(liked)
            }
    return bids
