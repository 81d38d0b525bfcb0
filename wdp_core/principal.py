"""The principal stage's outcome: exact winners, Vickrey prices and base prices.

`solve` does it all. The other three are its steps, for callers that spread them over several machines.
"""

from collections.abc import Collection, Mapping

from wdp_core._winners.pricing import Pricing
from wdp_core._winners.session import Session
from wdp_core.problem import Allocation, Outcome, Problem, Settings

_DEFAULTS = Settings()


def find_winners(problem: Problem, settings: Settings = _DEFAULTS) -> Allocation:
    """The greatest total; ties go to the most points, then to the draw."""
    return best_without(problem, (), settings)


def best_without(problem: Problem, bidders: Collection[str], settings: Settings = _DEFAULTS) -> Allocation:
    """The winners had these bidders not bid."""
    return Session(problem, settings).best_without(frozenset(bidders))


def price_winners(
    problem: Problem, winners: Allocation, without: Mapping[str, Allocation], settings: Settings = _DEFAULTS
) -> Outcome:
    """Price the result of `find_winners`, given that of `best_without` for each winner alone."""
    return Pricing(Session(problem, settings), winners, without).outcome()


def solve(problem: Problem, settings: Settings = _DEFAULTS) -> Outcome:
    session = Session(problem, settings)
    winners = session.best_without(())
    return Pricing(session, winners, session.best_without_each(winners)).outcome()
