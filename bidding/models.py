from datetime import datetime

from django.db import models
from django.db.models import Q

from auction.models import Auction, Bidder, User
from auction.models.base import Keyed
from auction.rules.signatures import receipt_statement, timestamp
from bidding.rules.disclosure import Disclosed, disclose
from wdp_core.canonical import Json
from wdp_core.spectrum import Vector


class RoundKind(models.TextChoices):
    CLOCK = "clock", "Clock round"
    SUPPLEMENTARY = "supplementary", "Supplementary round"
    ASSIGNMENT = "assignment", "Assignment round"


class RoundState(models.TextChoices):
    DRAFT = "draft", "Not yet scheduled"
    SCHEDULED = "scheduled", "Scheduled"
    OPEN = "open", "Open"
    PAUSED = "paused", "Paused"
    HELD = "held", "Held after an outage"
    CLOSED = "closed", "Closed"


class Round(Keyed):
    """A round of any kind. Numbers run on through the kinds; running one again makes a new row with the same number."""

    WAITING = (RoundState.DRAFT, RoundState.SCHEDULED)
    UNDER_WAY = (RoundState.OPEN, RoundState.PAUSED, RoundState.HELD)

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="rounds")
    kind = models.CharField(max_length=20, choices=RoundKind)
    number = models.PositiveIntegerField()
    state = models.CharField(max_length=10, choices=RoundState, default=RoundState.DRAFT, db_index=True)
    void = models.BooleanField(default=False)
    prices = models.JSONField(default=list, help_text="For a clock round, in the award's order. Fixed once it opens.")
    demand = models.JSONField(default=list, help_text="Bidders get only `disclosed`.")
    excess = models.JSONField(default=list, help_text="Bidders get only `disclosed`.")
    created_at = models.DateTimeField()
    opens_at = models.DateTimeField(null=True)
    closes_at = models.DateTimeField(null=True)
    extended_until = models.DateTimeField(null=True, help_text="Set when an extension begins.")
    opened_at = models.DateTimeField(null=True)
    running_since = models.DateTimeField(null=True, help_text="When it last opened or resumed.")
    paused_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number", "created_at"]
        constraints = [
            models.UniqueConstraint(fields=["auction", "number"], condition=Q(void=False), name="round_number"),
            models.UniqueConstraint(
                fields=["auction"], condition=Q(void=False) & ~Q(state="closed"), name="one_round_at_a_time"
            ),
        ]

    def __str__(self) -> str:
        return f"Round {self.number}" if self.kind == RoundKind.CLOCK else str(RoundKind(self.kind).label)

    @property
    def price_vector(self) -> Vector:
        return tuple(self.prices)

    @property
    def deadline(self) -> datetime:
        """When a scheduled round next has to be closed or extended."""
        deadline = self.extended_until or self.closes_at
        assert deadline is not None
        return deadline

    @property
    def disclosed(self) -> Disclosed:
        if self.kind != RoundKind.CLOCK or self.state != RoundState.CLOSED:
            return Disclosed(None, None)
        return disclose(self.auction.award.rules, tuple(self.demand), tuple(self.excess))


class Seat(Keyed):
    """A bidder's place in a round. It can use the place only while `bidder.may_bid`."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="seats")
    bidder = models.ForeignKey(Bidder, models.PROTECT, related_name="seats")
    eligibility = models.BigIntegerField()
    extended = models.BooleanField(default=False, help_text="The bidder spent an extension on this round.")
    restored = models.BooleanField(default=False, help_text="The auctioneer gave that extension back.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "bidder"], name="one_seat")]


class Bid(Keyed):
    """All that a bidder confirmed in one round. Append-only: it is void when its round is."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="bids")
    bidder = models.ForeignKey(Bidder, models.PROTECT, related_name="bids")
    content = models.JSONField()
    placed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    received_at = models.DateTimeField()
    entry_hash = models.CharField(max_length=64)
    signature = models.CharField(max_length=128)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "bidder"], name="one_bid")]

    @property
    def particulars(self) -> Json:
        """What the log entry and the receipt say of the bid."""
        return {
            "id": str(self.pk),
            "bidder": str(self.bidder_id),
            "bidder_name": self.bidder.name,
            "round": str(self.round_id),
            "round_number": self.round.number,
            "round_kind": str(self.round.kind),
            "content": self.content,
            "received_at": timestamp(self.received_at),
        }

    @property
    def receipt(self) -> Json:
        statement = receipt_statement(str(self.round.auction_id), self.particulars, self.entry_hash)
        return statement | {"signature": self.signature}


class ProxyBid(Keyed):
    """A bid that one official entered for a bidder. It counts only once a second official approves it."""

    class State(models.TextChoices):
        PENDING = "pending", "Waiting for approval"
        APPROVED = "approved", "Approved"
        DECLINED = "declined", "Declined"

    round = models.ForeignKey(Round, models.PROTECT, related_name="proxy_bids")
    bidder = models.ForeignKey(Bidder, models.PROTECT, related_name="proxy_bids")
    content = models.JSONField()
    reason = models.TextField()
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField()
    state = models.CharField(max_length=10, choices=State, default=State.PENDING)

    class Meta:
        ordering = ["entered_at"]


class Draft(Keyed):
    """A bidder's unconfirmed list for a sealed round. No official can see it."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="drafts")
    bidder = models.ForeignKey(Bidder, models.PROTECT, related_name="drafts")
    content = models.JSONField()
    revision = models.PositiveIntegerField()
    saved_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "bidder"], name="one_draft")]


class Outcome(Keyed):
    """The result of a stage. `data` holds every winner's bids, so a bidder gets only its own part, once approved."""

    class Kind(models.TextChoices):
        PRINCIPAL = "principal", "Principal outcome"
        ASSIGNMENT = "assignment", "Assignment outcome"

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="outcomes")
    kind = models.CharField(max_length=20, choices=Kind)
    data = models.JSONField()
    engine_version = models.CharField(max_length=20)
    solved_at = models.DateTimeField()
    approved_at = models.DateTimeField(null=True)
    void = models.BooleanField(default=False)

    class Meta:
        ordering = ["solved_at"]
        constraints = [models.UniqueConstraint(fields=["auction", "kind"], condition=Q(void=False), name="one_outcome")]

    def __str__(self) -> str:
        return str(self.Kind(self.kind).label)
