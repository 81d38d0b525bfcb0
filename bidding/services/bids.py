"""Confirming a bid of any kind: the deadline, the rules, the log entry and the receipt."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from auction import clock
from auction.errors import BadInput, NotAllowed, Refusal, WrongTime
from auction.models import Auction, Bidder, BidderStatus, DepositCall, Role, User
from auction.rules.signatures import receipt_statement, timestamp
from auction.services.acts import Act, acting
from auction.services.pulses import Uptime
from bidding.models import Bid, Round, RoundKind, RoundState, Seat
from bidding.queries import own_deadline
from bidding.services.deadlines import service_at_deadline, spend_extensions
from bidding.services.procedures import procedure_of
from wdp_core.canonical import Json

_LOGGED_MESSAGE = 4_000
_IN_DEFAULT = "You missed a deposit call, so you can make no more bids."


class RoundNotOpen(WrongTime):
    pass


class TooLate(WrongTime):
    """One wording for every case, or it would tell a bidder that a rival's extension is running."""

    def __init__(self, round_: Round) -> None:
        super().__init__(f"{round_} has closed for you: your deadline has passed, so this bid was not made.")


class AlreadyBid(Refusal):
    pass


class MayNotBid(Refusal):
    pass


def check_bid(bidder: Bidder, round_: Round, content: Json) -> None:
    """Raise what confirming this bid now would raise. It changes and logs nothing."""
    _admit(round_.auction, round_, bidder, content, clock.now())


def confirm_bid(actor: User, round_: Round, content: Json) -> Bid:
    """Make a final bid for the actor's bidder. Sending the same bid again returns the first, so a retry is safe."""
    with attempting_bid(actor, round_, content, Role.BIDDER) as act:
        round_, bidder = act.auction.rounds.get(pk=round_.pk), act.bidder()
        earlier = round_.bids.filter(bidder=bidder).first()
        if earlier and earlier.content == content and not round_.void:
            return earlier
        return record_bid(act, round_, bidder, content)


def record_bid(act: Act, round_: Round, bidder: Bidder, content: Json) -> Bid:
    """Check and store a bid, within an act that has already been authorised."""
    seat = _admit(act.auction, round_, bidder, content, act.arrived_at, by_official=act.role == Role.AUCTIONEER)
    assert round_.closes_at is not None
    if round_.state == RoundState.OPEN and act.arrived_at > round_.closes_at and not seat.extended:
        spend_extensions(act, [seat])  # The bid got here before the scheduler did.
    bid = Bid(round=round_, bidder=bidder, content=content, placed_by=act.user, received_at=act.arrived_at)
    particulars = bid.particulars
    bid.entry_hash = act.log("bid.confirmed", **particulars).hash
    bid.signature = act.sign(receipt_statement(str(act.auction.pk), particulars, bid.entry_hash))
    bid.save(force_insert=True)
    return bid


@contextmanager
def attempting_bid(
    actor: User, round_: Round, content: Json, role: Role, bidder: Bidder | None = None
) -> Iterator[Act]:
    """An act whose refusal goes on the record, in a transaction of its own after the refused one has rolled back."""
    try:
        with acting(actor, round_.auction_id, role, bidding=role == Role.BIDDER) as attempt:
            yield attempt
    except NotAllowed:
        raise
    except Refusal as refusal:
        with acting(actor, round_.auction_id, role) as act:
            too_long = (
                isinstance(refusal, BadInput) and len(content.get("bids", ())) > act.auction.award.rules.max_packages
            )
            act.log(
                "bid.refused",
                bidder=str(act.bidder(bidder).pk),
                round=str(round_.pk),
                content=None if too_long else content,
                received_at=timestamp(attempt.arrived_at),
                code=refusal.code,
                message=str(refusal)[:_LOGGED_MESSAGE],
            )
        raise


def require_kind(round_: Round, kind: RoundKind) -> None:
    if round_.kind != kind:
        raise WrongTime(f"{round_} does not take {kind.value} bids.")


def usable_seat(round_: Round, bidder: Bidder) -> Seat:
    """The bidder's seat, if it has a bid still to make in this round."""
    if round_.void:
        raise RoundNotOpen(f"{round_} has been voided. Go back to see the current round and its prices.")
    if bidder.excluded:
        raise MayNotBid("You have been excluded from the auction.")
    if bidder.defaulted:
        raise MayNotBid(_IN_DEFAULT)
    if bidder.status != BidderStatus.QUALIFIED:
        raise MayNotBid("Only qualified bidders can bid.")
    seat = round_.seats.filter(bidder=bidder).first()
    if seat is None:
        raise MayNotBid(_NO_SEAT[round_.kind])
    if round_.bids.filter(bidder=bidder).exists():
        raise AlreadyBid("Your organisation has already confirmed a bid in this round, and a confirmed bid is final.")
    seat.bidder = bidder
    return seat


_NO_SEAT: dict[str, str] = {
    RoundKind.CLOCK: "Your eligibility is zero, so you have left the clock.",
    RoundKind.SUPPLEMENTARY: "You bid for nothing in round 1, so you cannot make supplementary bids.",
    RoundKind.ASSIGNMENT: "You have no choice of frequencies to bid on.",
}


def check_proxy(auction: Auction, round_: Round, bidder: Bidder, content: Json, at: datetime) -> None:
    """As `check_bid`, for an official, who can also enter a bid while the round is paused or held."""
    _admit(auction, round_, bidder, content, at, by_official=True)


def _admit(
    auction: Auction, round_: Round, bidder: Bidder, content: Json, at: datetime, *, by_official: bool = False
) -> Seat:
    seat = usable_seat(round_, bidder)
    if bidder.deposit_calls.filter(state=DepositCall.State.OPEN, due_at__lte=at).exists():
        raise MayNotBid(_IN_DEFAULT)  # The scheduler has yet to record the default.
    if round_.state == RoundState.CLOSED:
        raise TooLate(round_)
    if round_.state not in (Round.UNDER_WAY if by_official else (RoundState.OPEN,)):
        raise RoundNotOpen(f"{round_} is {round_.get_state_display().lower()}, so it is not taking bids.")
    if round_.extended_until and not seat.extended:
        raise TooLate(round_)
    if round_.state == RoundState.OPEN and at > round_.deadline:
        if service_at_deadline(round_, at) is Uptime.DOWN:
            raise RoundNotOpen("The service was down at the deadline, so the round is held for the auctioneer.")
        if at > own_deadline(auction, round_, seat):
            raise TooLate(round_)
    procedure_of(round_).check(auction, round_, bidder, content)
    return seat
