"""What a bidder keeps as proof: its signed receipts, and the signed heads of the record."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from auction.models import Auction, Membership
from auction.services.heads import open_heads
from bidding.models import Bid
from frontend import access
from frontend.bidder.screens import show
from frontend.bidder.shown_bids import show_bid
from frontend.bidder.standing import standing_of
from frontend.downloads import json_download


@access.bidder
def receipt(request: HttpRequest, auction: Auction, membership: Membership, bid_id: UUID) -> HttpResponse:
    bid = _own_bid(membership, bid_id)
    shown = show_bid(auction.award, bid.round, bid.content)
    by_colleague = access.bidder_of(membership).memberships.filter(user=bid.placed_by).exists()
    return show(request, standing_of(membership), "receipt", bid=bid, shown=shown, by_colleague=by_colleague)


@access.bidder
def receipt_file(request: HttpRequest, auction: Auction, membership: Membership, bid_id: UUID) -> HttpResponse:
    bid = _own_bid(membership, bid_id)
    return json_download(f"receipt-round-{bid.round.number}-{str(bid.pk)[:8]}", bid.receipt)


@access.bidder
def heads(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    return show(request, standing_of(membership), "record", heads=open_heads(auction).reverse())


@access.bidder
def heads_file(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    keys = {"public_key": auction.public_key, "seed_hash": auction.seed_hash, "seed": auction.revealed_seed}
    return json_download("signed-heads", keys | {"heads": [head.signed for head in open_heads(auction)]})


def _own_bid(membership: Membership, bid_id: UUID) -> Bid:
    return get_object_or_404(access.bidder_of(membership).bids.select_related("round", "placed_by"), pk=bid_id)
