"""The one screen for a round, in whatever state, and the two addresses from which it keeps up."""

from django.http import HttpRequest, HttpResponse, JsonResponse

from auction.models import Auction, Membership, Stage
from auction.services.heads import open_heads
from bidding.models import RoundKind
from frontend import access
from frontend.bidder import clock, options, organisation, workbench
from frontend.bidder.catalogue import catalogue, market_of
from frontend.bidder.screens import show, unread
from frontend.bidder.shown_bids import show_bid
from frontend.bidder.standing import Phase, standing_of

_SCREENS = {
    RoundKind.CLOCK.value: clock.screen,
    RoundKind.SUPPLEMENTARY.value: workbench.screen,
    RoundKind.ASSIGNMENT.value: options.screen,
}


@access.bidder
def home(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    standing = standing_of(membership)
    if standing.phase == Phase.APPLICANT:
        return organisation.screen(request, standing)
    if standing.round and standing.may_prepare:
        return _SCREENS[standing.round.kind](request, standing, standing.round)
    bid = standing.bidder.bids.filter(round__void=False).select_related("round").order_by("round__number").last()
    market = market_of(standing) if auction.stage == Stage.CLOCK and standing.follows_clock else None
    return show(
        request,
        standing,
        "waiting",
        bid=bid,
        shown=bid and bid.round.kind == RoundKind.CLOCK and show_bid(auction.award, bid.round, bid.content),
        market=market,
        groups=market and catalogue(auction.award, market=market),
        head=open_heads(auction).last(),
    )


@access.bidder
@access.polled
def state(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    standing = standing_of(membership)
    return JsonResponse({"version": standing.version, "basis": standing.basis, "unread": unread(request, standing)})


@access.bidder
@access.polled
def status(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    """The top of the round screen alone, so that a pause or an extension does not disturb what is being typed."""
    return show(request, standing_of(membership), "parts/brief_status" if "brief" in request.GET else "parts/status")
