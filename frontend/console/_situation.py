"""Where an auction stands, as its auctioneer may know it. Nothing here reads what a bid or a draft says."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from django.db.models import Count

from auction.models import Auction, Bidder, Job, JobState, Message, Role, Stage
from auction.services.presence import is_present
from bidding.models import Outcome, ProxyBid, Round
from bidding.queries import awaited_seats, extensions_spent, latest_round
from frontend.console._steps import fingerprint


@dataclass(frozen=True)
class SeatLine:
    bidder: Bidder
    eligibility: int
    present: bool
    bid_at: datetime | None
    awaited: bool
    extended: bool
    extensions_left: int


class Situation:
    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        self.job: Job | None = auction.jobs.exclude(state__in=(JobState.DONE, JobState.VOID)).last()
        self.round = latest_round(auction)
        self.outcome: Outcome | None = auction.outcomes.filter(void=False, approved_at=None).first()

    @property
    def phase(self) -> str:
        """Names the overview's template."""
        if self.auction.stage in (Stage.REGISTRATION, Stage.COMPLETE):
            return str(self.auction.stage)
        if self.round and self.round.state in Round.WAITING:
            return "waiting"
        if self.round and self.round.state in Round.UNDER_WAY:
            return "live"
        return "approval" if self.outcome else "solving"

    @cached_property
    def seats(self) -> list[SeatLine]:
        if self.round is None or self.phase != "live":
            return []
        users = self.auction.memberships.filter(role=Role.BIDDER, revoked=False)
        present = {membership.bidder_id for membership in users if is_present(membership)}
        awaited = set(awaited_seats(self.round).values_list("pk", flat=True))
        bid_at = dict(self.round.bids.values_list("bidder", "received_at"))
        spent = extensions_spent(self.auction)
        return [
            SeatLine(
                bidder=seat.bidder,
                eligibility=seat.eligibility,
                present=seat.bidder_id in present,
                bid_at=bid_at.get(seat.bidder_id),
                awaited=seat.pk in awaited and seat.bidder_id not in bid_at,
                extended=seat.extended,
                extensions_left=self.auction.award.rules.extensions - spent.get(seat.bidder_id, 0),
            )
            for seat in self.round.seats.select_related("bidder").order_by("bidder__name")
        ]

    @property
    def bids_in(self) -> int:
        return sum(seat.bid_at is not None for seat in self.seats)

    @property
    def awaited(self) -> int:
        return sum(seat.awaited for seat in self.seats)

    @property
    def signed_in(self) -> int:
        return sum(seat.present or seat.bidder.robot_seed is not None for seat in self.seats)

    @property
    def time_owed(self) -> timedelta | None:
        return self.round.deadline - self.round.paused_at if self.round and self.round.paused_at else None

    @cached_property
    def proxies(self) -> list[ProxyBid]:
        if self.round is None or self.phase != "live":
            return []
        pending = self.round.proxy_bids.filter(state=ProxyBid.State.PENDING)
        return list(pending.select_related("bidder", "entered_by").defer("content"))

    @cached_property
    def unanswered(self) -> list[Message]:
        return [message for message in last_messages(self.auction) if not message.from_auctioneer]

    @property
    def version(self) -> str:
        """Changes when the overview needs more than its live figures renewed."""
        auction = self.auction
        return fingerprint(
            [
                (auction.stage, auction.published_at, auction.timetable_data),
                auction.log.aggregate(Count("pk")) if auction.stage == Stage.REGISTRATION else None,
                self.round and (self.round.pk, round_basis(self.round), bool(self.awaited)),
                self.job and (self.job.pk, self.job.state in Job.UNFINISHED),
                self.outcome and self.outcome.pk,
                [row.pk for row in self.proxies],
                [row.pk for row in self.unanswered],
            ]
        )


def round_basis(round_: Round) -> object:
    """What an act on a round relies on."""
    return round_.state, round_.prices, round_.opens_at, round_.closes_at, round_.extended_until


def last_messages(auction: Auction) -> list[Message]:
    """The last message of each thread, newest first."""
    messages = Message.objects.filter(bidder__auction=auction).select_related("bidder")
    return sorted(messages.order_by("bidder_id", "-at").distinct("bidder_id"), key=lambda m: m.at, reverse=True)
