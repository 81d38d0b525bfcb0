"""The assignment round: offering options, and sealed bids on them."""

from collections.abc import Mapping

from assignment.models import Offer
from assignment.queries import options_of
from assignment.rules import OptionBids, assignment_content, check_option_bids, option_bids
from auction.models import Auction, Bidder, BidderStatus, Stage, User
from auction.services.acts import Act
from auction.services.jobs import queue_job
from bidding.models import Bid, Outcome, Round, RoundKind
from bidding.services.bids import check_bid, confirm_bid, require_kind
from bidding.services.procedures import Procedure
from bidding.services.rounds import create_round
from wdp_core.canonical import Json


def check_assignment_bids(bidder: Bidder, round_: Round, bids: OptionBids) -> None:
    require_kind(round_, RoundKind.ASSIGNMENT)
    check_bid(bidder, round_, assignment_content(bids))


def place_assignment_bids(actor: User, round_: Round, bids: OptionBids) -> Bid:
    """Confirm the bidder's amounts for all its bands at once. An option left out is a bid of zero."""
    require_kind(round_, RoundKind.ASSIGNMENT)
    return confirm_bid(actor, round_, assignment_content(bids))


def offer_options(act: Act, by_band: Mapping[str, Json]) -> None:
    """Store each winner's options. If nobody has a choice, the bands are assigned without a round."""
    outcome = act.auction.outcomes.get(kind=Outcome.Kind.PRINCIPAL, void=False)
    offers = Offer.objects.bulk_create(
        Offer(outcome=outcome, bidder=bidder, options=options)
        for bidder in act.auction.bidders.filter(status=BidderStatus.QUALIFIED)
        if (options := {band: listed[bidder.name] for band, listed in by_band.items() if bidder.name in listed})
    )
    act.log("options.listed", outcome=str(outcome.pk), options=by_band)
    if choosers := [offer.bidder_id for offer in offers if any(len(listed) > 1 for listed in offer.options.values())]:
        supplementary = act.auction.rounds.get(kind=RoundKind.SUPPLEMENTARY, void=False)
        create_round(act, RoundKind.ASSIGNMENT, supplementary.number + 1, dict.fromkeys(choosers, 0))
    else:
        _begin_solve(act)


def _begin_solve(act: Act) -> None:
    act.enter_stage(Stage.LICENSING)
    queue_job(act, "assignment.tasks.assign_bands", "Frequencies and additional prices")


def _check(auction: Auction, round_: Round, bidder: Bidder, content: Json) -> None:
    check_option_bids(auction.award, options_of(bidder), option_bids(content))


PROCEDURE = Procedure(check=_check, conclude=lambda act, _: _begin_solve(act))
