"""Reading the state of the bidding. Each function makes a fixed number of queries, however long the auction."""

from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import Count, QuerySet

from auction.models import Auction, Bidder
from bidding.models import Bid, Outcome, Round, RoundKind, RoundState, Seat
from bidding.rules.history import ClockHistory


def latest_round(auction: Auction) -> Round | None:
    """The round that is waiting or under way, or else the last one that closed."""
    return auction.rounds.filter(void=False).last()


def closed_clock_rounds(auction: Auction) -> QuerySet[Round]:
    return auction.rounds.filter(void=False, kind=RoundKind.CLOCK, state=RoundState.CLOSED)


def clock_history(auction: Auction, bidder: Bidder) -> ClockHistory:
    award, history = auction.award, ClockHistory(bidder.initial_eligibility)
    bids = bidder.bids.filter(round__void=False, round__kind=RoundKind.CLOCK)
    packages = dict(bids.values_list("round_id", "content__package"))
    for round_id, prices in closed_clock_rounds(auction).values_list("pk", "prices"):
        history = history.then(award, tuple(prices), award.spectrum.vector(packages.get(round_id, {})))
    return history


def standing_bids(auction: Auction) -> QuerySet[Bid]:
    """The bids that count: from closed rounds that are not void, less those struck out by an exclusion."""
    return Bid.objects.filter(
        round__auction=auction, round__void=False, round__state=RoundState.CLOSED, bidder__bids_stand=True
    )


def awaited_seats(round_: Round) -> QuerySet[Seat]:
    """The seats of bidders that have not bid and still could."""
    seats = round_.seats.filter(bidder__excluded=False, bidder__defaulted=False)
    if round_.extended_until:
        seats = seats.filter(extended=True)
    return seats.exclude(bidder__in=round_.bids.values("bidder"))


def extensions_spent(auction: Auction) -> dict[UUID, int]:
    """By bidder, leaving out those that have spent none."""
    spent = Seat.objects.filter(round__auction=auction, round__void=False, extended=True, restored=False)
    return dict(spent.values_list("bidder").annotate(Count("pk")))


def extensions_left(auction: Auction, bidder: Bidder) -> int:
    spent = bidder.seats.filter(round__void=False, extended=True, restored=False).count()
    return auction.award.rules.extensions - spent


def own_deadline(auction: Auction, round_: Round, seat: Seat) -> datetime:
    """The last moment at which this bidder's bid counts, with the extension that it has or would be given."""
    assert round_.closes_at is not None
    if round_.extended_until:
        return round_.extended_until if seat.extended else round_.closes_at
    if round_.kind == RoundKind.CLOCK and (seat.extended or extensions_left(auction, seat.bidder) > 0):
        return round_.closes_at + timedelta(seconds=auction.award.rules.extension_seconds)
    return round_.closes_at


def outcome_of(auction: Auction, kind: str) -> Outcome | None:
    """The stage's outcome, approved or not."""
    return auction.outcomes.filter(kind=kind, void=False).first()
