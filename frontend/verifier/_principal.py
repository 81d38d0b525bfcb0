"""Solving the principal stage again, and checking the coalitions that are said to explain its prices."""

from bidding.rules.content import outcome_json
from frontend.verifier._replay import Replay
from wdp_core.canonical import Json
from wdp_core.core_prices import Constraint, Payer, core_prices
from wdp_core.feasibility import fits
from wdp_core.principal import solve
from wdp_core.problem import Bid, Outcome, Problem
from wdp_core.spectrum import Money, Vector, dot


def check_principal(replay: Replay, stated: Json, seed: str) -> None:
    award = replay.state.award
    problem = award.problem(replay.state.principal_bids(), seed)
    outcome = solve(problem, replay.settings)
    computed = outcome_json(award, outcome)
    replay.same("winners", "The winning bids", _allocation(stated), _allocation(computed))
    replay.same("winners", "total_bid", stated["total_bid"], computed["total_bid"])
    replay.count("winners")
    for claimed, winner in zip(stated["winners"], computed["winners"], strict=True):
        replay.same("base-prices", winner["bidder"], claimed, winner)
    _check_coalitions(replay, problem, outcome, stated["coalitions"])
    replay.count("base-prices", len(outcome.winners))


def _allocation(result: Json) -> list[Json]:
    return [{key: winner[key] for key in ("bidder", "package", "bid")} for winner in result["winners"]]


def _check_coalitions(replay: Replay, problem: Problem, outcome: Outcome, coalitions: list[Json]) -> None:
    """Engines may name different coalitions and rivals. Each must be true and binding, and together enough."""
    winners, made = {winner.bidder: winner for winner in outcome.winners}, set(problem.bids)
    constraints: dict[frozenset[str], Money] = {}
    for coalition in coalitions:
        members, cost = frozenset(coalition["winners"]), coalition["opportunity_cost"]
        about = f"The coalition of {', '.join(coalition['winners']) or 'nobody'}"
        proper = members and members <= winners.keys() and coalition["winners"] == sorted(members)
        replay.require(proper and members not in constraints, "base-prices", f"{about} is not a new set of winners.")
        rivals = _rival_bids(replay, coalition["rival_bids"], about)
        names = {bid.bidder for bid in rivals}
        real = set(rivals) <= made and len(names) == len(rivals) and not names & members
        possible = real and fits(problem.spectrum, [bid.package for bid in rivals])
        replay.require(possible, "base-prices", f"{about} names rival bids that could not have won without it.")
        # Bids that are net of reserves give the coalition's own reserves back, as its prices are gross.
        offered = sum(bid.amount - _held_back(problem, bid.package) for bid in rivals)
        offered += sum(_held_back(problem, winner.package) for winner in outcome.winners)
        others = sum(winner.bid for name, winner in winners.items() if name not in members)
        replay.same("base-prices", f"{about}, opportunity_cost", cost, offered - others)
        binding = sum(winners[name].exact_price for name in members) == cost
        replay.require(binding, "base-prices", f"{about} pays more than its opportunity cost, so it sets no price.")
        constraints[members] = cost
    weighted = problem.core_weights == "reserve"
    payers = {
        name: Payer(w.reserve, w.bid, w.vickrey_price, w.reserve if weighted else 1) for name, w in winners.items()
    }
    explained = core_prices(payers, lambda _: (), known=map(Constraint._make, constraints.items())).prices
    enough = explained == {name: winner.exact_price for name, winner in winners.items()}
    replay.require(enough, "base-prices", "A coalition is missing: those stated do not account for the prices.")


def _rival_bids(replay: Replay, stated: list[Json], about: str) -> list[Bid]:
    spectrum = replay.state.award.spectrum
    known = all(category in spectrum.index for bid in stated for category in bid["package"])
    replay.require(known, "base-prices", f"{about} names a category that the award does not have.")
    return [Bid(bid["bidder"], spectrum.vector(bid["package"]), bid["amount"]) for bid in stated]


def _held_back(problem: Problem, package: Vector) -> Money:
    return dot(problem.reserves, package) if problem.reserve == "reserve-bidder" else 0
