"""Why each winner pays what it does, and how near each loser came."""

from dataclasses import dataclass

import numpy as np

from wdp_core._winners.market import BARRED
from wdp_core._winners.session import Session
from wdp_core.errors import EngineError
from wdp_core.problem import Bid, Coalition, Outcome, Problem, Settings, Winner
from wdp_core.spectrum import Money

_DEFAULTS = Settings()


@dataclass(frozen=True)
class WinnerExplanation:
    bidder: str
    vickrey_price: Money
    rival_bids: tuple[Bid, ...]
    """The bids that would win without it, which set its Vickrey price."""
    coalitions: tuple[Coalition, ...]
    """The outcome's binding coalitions that hold it and other winners."""
    at_reserve: bool
    """Whether its exact price is its package's reserve."""


@dataclass(frozen=True)
class LoserExplanation:
    bidder: str
    nearest_bid: Bid
    shortfall: Money
    """Raised by so much, the nearest bid would have tied for the best total. Zero means that it lost a tie-break."""
    alongside: tuple[Bid, ...]
    """The bids that would then win with it."""


@dataclass(frozen=True)
class Explanation:
    """Both are sorted by bidder. A loser with no bid that could ever win is left out."""

    winners: tuple[WinnerExplanation, ...]
    losers: tuple[LoserExplanation, ...]


def explain(problem: Problem, outcome: Outcome, settings: Settings = _DEFAULTS) -> Explanation:
    """Explain the outcome of `solve`. It takes one more solve for each bidder, and shows rivals' bids."""
    session = Session(problem, settings)
    won = {winner.bidder: Bid(winner.bidder, winner.package, winner.bid) for winner in outcome.winners}
    best = sum(map(session.value, won.values()))
    winners = [_winner(session, outcome, winner, best) for winner in outcome.winners]
    losers = [_loser(session, bidder, best) for bidder in session.market.bidders if bidder not in won]
    return Explanation(tuple(winners), tuple(loser for loser in losers if loser))


def _winner(session: Session, outcome: Outcome, winner: Winner, best: Money) -> WinnerExplanation:
    rivals = session.best_without({winner.bidder}).bids
    if sum(map(session.value, rivals)) != best - winner.bid + winner.vickrey_price:
        raise EngineError(f"The outcome does not belong to these bids: {winner.bidder}'s Vickrey price differs.")
    return WinnerExplanation(
        bidder=winner.bidder,
        vickrey_price=winner.vickrey_price,
        rival_bids=rivals,
        coalitions=tuple(c for c in outcome.coalitions if winner.bidder in c.winners and len(c.winners) > 1),
        at_reserve=winner.exact_price == winner.reserve,
    )


def _loser(session: Session, bidder: str, best: Money) -> LoserExplanation | None:
    """With more than the best total added to each of its bids, the loser must win, and does so at the least cost."""
    market, extra = session.market, best + session.market.problem.price_unit
    raised = np.where(market.values >= 0, market.values + extra * (market.owners == market.owner_of[bidder]), BARRED)
    forced = session.best(raised, f"Nearest bid of {bidder}", least=extra, extra=extra)
    if forced is None:
        return None
    bids = forced.bids
    shortfall = best - sum(map(session.value, bids))
    nearest = [bid for bid in bids if bid.bidder == bidder]
    if shortfall < 0 or not nearest:
        raise EngineError("The outcome does not belong to these bids: a greater total is possible.")
    return LoserExplanation(bidder, nearest[0], shortfall, tuple(bid for bid in bids if bid.bidder != bidder))
