"""Where one bidder stands, told so that nothing in it depends on what an individual rival has done.

A round may run on, pause or be held for a rival's sake. So once a bidder has bid, or its own deadline has passed,
its standing does not change until the round's result.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple
from uuid import UUID

from django.db import connection

from auction.models import Auction, Bidder, BidderStatus, DepositCall, Membership, Stage
from bidding import queries
from bidding.models import Outcome, Round, RoundKind, RoundState, Seat
from bidding.rules.history import ClockHistory
from frontend import access
from wdp_core.canonical import digest


class Phase(StrEnum):
    APPLICANT = "applicant"
    BARRED = "barred"
    LEFT = "left"
    WAITING = "waiting"
    SCHEDULED = "scheduled"
    OPEN = "open"
    EXTENSION = "extension"
    PAUSED = "paused"
    HELD = "held"
    CONFIRMED = "confirmed"
    MISSED = "missed"
    SOLVING = "solving"
    APPROVAL = "approval"
    PLACING = "placing"
    COMPLETE = "complete"


_BEFORE_BIDDING = (Phase.SCHEDULED, Phase.OPEN, Phase.EXTENSION, Phase.PAUSED, Phase.HELD)
_ROUNDLESS = (Phase.APPLICANT, Phase.BARRED, Phase.SOLVING, Phase.APPROVAL, Phase.PLACING, Phase.COMPLETE)
_PHASES: dict[str, Phase] = {
    RoundState.DRAFT: Phase.WAITING,
    RoundState.SCHEDULED: Phase.SCHEDULED,
    RoundState.PAUSED: Phase.PAUSED,
    RoundState.HELD: Phase.HELD,
}

# Every open page asks for this every two seconds, and the ORM would take longer to write it than PostgreSQL to run it.
_FACTS = """
SELECT clock_timestamp(), seat.eligibility, seat.extended,
    (SELECT id FROM bidding_bid WHERE round_id = %(round)s AND bidder_id = %(bidder)s),
    (SELECT count(*) FROM auction_message WHERE bidder_id = %(bidder)s AND from_auctioneer)
        + (SELECT count(*) FROM auction_announcement WHERE auction_id = %(auction)s AND (public OR %(inside)s)),
    concat_ws('/',
        (SELECT count(*) FROM bidding_seat WHERE bidder_id = %(bidder)s AND restored),
        (SELECT count(*) FROM auction_deposit WHERE bidder_id = %(bidder)s),
        (SELECT count(*) FROM auction_depositcall WHERE bidder_id = %(bidder)s AND state = 'open'))
FROM (SELECT) AS one LEFT JOIN bidding_seat AS seat ON seat.round_id = %(round)s AND seat.bidder_id = %(bidder)s
"""


class _Facts(NamedTuple):
    now: datetime
    eligibility: int | None
    extended: bool | None
    bid_id: UUID | None
    notices: int
    own_changes: str


@dataclass(frozen=True)
class Standing:
    auction: Auction
    bidder: Bidder
    phase: Phase
    round: Round | None
    deadline: datetime | None
    """When the round opens if it is scheduled, and the bidder's own deadline while it is open."""
    facts: _Facts

    @property
    def shows_prices(self) -> bool:
        return self.round is not None and self.round.kind == RoundKind.CLOCK and self.round.state != RoundState.DRAFT

    @property
    def may_prepare(self) -> bool:
        """Whether there is a bid to work on. A sealed one needs no prices, so it can be prepared at any time."""
        sealed = self.round is not None and self.round.kind != RoundKind.CLOCK
        return self.phase in _BEFORE_BIDDING or (self.phase == Phase.WAITING and sealed)

    def prepares(self, round_: Round) -> bool:
        return self.may_prepare and self.round == round_

    @property
    def basis(self) -> str:
        """Changes when what has been typed for the round is of no more use."""
        prices = self.round.prices if self.round and self.shows_prices else None
        return digest([str(self.round and self.round.pk), prices, self.may_prepare or self.phase.value])[:16]

    @property
    def version(self) -> str:
        bidder, closes = self.bidder, self.round.closes_at if self.round and self.phase == Phase.SCHEDULED else None
        own = [bidder.status, bidder.excluded, bidder.bids_stand, bidder.defaulted, self.facts.own_changes]
        published = self.auction.published_at is not None
        return digest([self.basis, self.phase.value, self.step, str(self.deadline), str(closes), published, *own])[:16]

    @property
    def step(self) -> int:
        """The place in the stage tracker. Whether an assignment round is needed at all depends on rivals."""
        stage = Stage.values.index(self.auction.stage)
        return {Stage.LICENSING.value: stage - 1}.get(self.auction.stage, stage)

    @cached_property
    def history(self) -> ClockHistory:
        return queries.clock_history(self.auction, self.bidder)

    @property
    def follows_clock(self) -> bool:
        """Whether the bidder is still told the results of rounds in which it has no seat."""
        qualified = self.bidder.status == BidderStatus.QUALIFIED
        return qualified and not self.bidder.excluded and (self.history.entered or not self.history.steps)

    @cached_property
    def extensions_left(self) -> int:
        unrecorded = self.phase == Phase.EXTENSION and not self.facts.extended
        return queries.extensions_left(self.auction, self.bidder) - unrecorded

    @property
    def time_left_at_pause(self) -> timedelta | None:
        return self.round.deadline - self.round.paused_at if self.round and self.round.paused_at else None

    @cached_property
    def is_rerun(self) -> bool:
        if self.round is None:
            return False
        voided = self.auction.rounds.filter(void=True, opened_at__isnull=False)
        return voided.filter(number=self.round.number, kind=self.round.kind).exists()

    @cached_property
    def open_call(self) -> DepositCall | None:
        running = self.auction.stage != Stage.COMPLETE
        return self.bidder.deposit_calls.filter(state=DepositCall.State.OPEN).first() if running else None


def standing_of(membership: Membership) -> Standing:
    auction, bidder = membership.auction, access.bidder_of(membership)
    round_ = queries.latest_round(auction)
    keys = {"auction": auction.pk, "bidder": bidder.pk, "round": round_.pk if round_ else None}
    with connection.cursor() as cursor:
        cursor.execute(_FACTS, {**keys, "inside": is_inside(bidder)})
        facts = _Facts(*cursor.fetchone())
    phase, deadline = _phase(auction, bidder, round_, facts)
    return Standing(auction, bidder, phase, None if phase in _ROUNDLESS else round_, deadline, facts)


def is_inside(bidder: Bidder) -> bool:
    """Whether announcements that are kept from the public reach this applicant. Anyone may apply."""
    return bidder.status == BidderStatus.QUALIFIED


def _phase(auction: Auction, bidder: Bidder, round_: Round | None, facts: _Facts) -> tuple[Phase, datetime | None]:
    if round_ is None or bidder.status != BidderStatus.QUALIFIED:
        return Phase.APPLICANT, None
    if auction.stage == Stage.COMPLETE:
        return Phase.COMPLETE, None
    assigning = auction.stage in (Stage.ASSIGNMENT, Stage.LICENSING)
    if assigning and not (round_.kind == RoundKind.ASSIGNMENT and facts.eligibility is not None and bidder.may_bid):
        return Phase.PLACING, None
    if round_.state == RoundState.CLOSED:
        kind = Outcome.Kind.ASSIGNMENT if assigning else Outcome.Kind.PRINCIPAL
        return Phase.APPROVAL if auction.outcomes.filter(kind=kind, void=False).exists() else Phase.SOLVING, None
    if not bidder.may_bid:
        return Phase.BARRED, None
    if facts.eligibility is None:
        return Phase.LEFT, None
    if facts.bid_id:
        return Phase.CONFIRMED, None
    return _phase_before_bidding(auction, round_, Seat(bidder=bidder, extended=bool(facts.extended)), facts.now)


def _phase_before_bidding(auction: Auction, round_: Round, seat: Seat, now: datetime) -> tuple[Phase, datetime | None]:
    if round_.extended_until and not seat.extended:
        return Phase.MISSED, None
    if round_.state != RoundState.OPEN:
        return _PHASES[round_.state], round_.opens_at if round_.state == RoundState.SCHEDULED else None
    if not round_.extended_until and now <= round_.deadline:
        return Phase.OPEN, round_.deadline
    deadline = queries.own_deadline(auction, round_, seat)
    return (Phase.EXTENSION, deadline) if now <= deadline else (Phase.MISSED, None)
