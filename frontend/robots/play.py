"""Robots taking their turn in a round."""

import logging

from django.db import Error

from assignment.queries import holdings, options_of
from assignment.services.bids import place_assignment_bids
from auction.errors import WrongTime
from auction.models import Auction, Bidder
from auction.services.registration import ROBOT_DOMAIN
from bidding.models import Round, RoundKind, RoundState
from bidding.queries import awaited_seats, clock_history
from bidding.services.clock import place_clock_bid
from bidding.services.supplementary import place_supplementary_bids
from frontend.robots import strategy
from frontend.robots.valuation import Valuation, draw_valuation

logger = logging.getLogger(__name__)


def valuation_of(auction: Auction, robot: Bidder) -> Valuation:
    assert robot.robot_seed is not None
    return draw_valuation(auction.award, robot.name, robot.initial_eligibility, robot.robot_seed)


def play_open_rounds() -> None:
    rounds = Round.objects.filter(state=RoundState.OPEN, void=False, auction__mock=True)
    for round_ in rounds.select_related("auction"):
        try:
            play_round(round_)
        except WrongTime:
            pass  # The round was paused, voided or closed while they were thinking.
        except Error:
            raise
        except Exception:
            logger.exception("A robot could not bid.")


def play_round(round_: Round) -> None:
    """Bid for each robot that the round is waiting for."""
    for seat in awaited_seats(round_).filter(bidder__robot_seed__isnull=False).order_by("bidder__name"):
        _bid(round_.auction, round_, seat.bidder)


def _bid(auction: Auction, round_: Round, robot: Bidder) -> None:
    membership = robot.memberships.filter(revoked=False, user__email__endswith=ROBOT_DOMAIN).first()
    if membership is None:
        return
    award, user, valuation = auction.award, membership.user, valuation_of(auction, robot)
    if round_.kind == RoundKind.CLOCK:
        package = strategy.clock_package(award, valuation, clock_history(auction, robot), round_.price_vector)
        place_clock_bid(user, round_, package)
    elif round_.kind == RoundKind.SUPPLEMENTARY:
        rows = strategy.supplementary_list(award, valuation, clock_history(auction, robot))
        place_supplementary_bids(user, round_, rows)
    else:
        stake, seed = valuation.most_for(holdings(auction)[robot.name]), f"{robot.robot_seed} {robot.name}"
        place_assignment_bids(user, round_, strategy.option_amounts(options_of(robot), stake, seed))
