from django.db import models
from django.db.models import Q

from auction.models.auctions import Auction
from auction.models.base import Keyed
from auction.models.users import User


class Role(models.TextChoices):
    BIDDER = "bidder", "Bidder"
    AUCTIONEER = "auctioneer", "Auctioneer"
    REGULATOR = "regulator", "Regulator"


class BidderStatus(models.TextChoices):
    APPLIED = "applied", "Applied"
    QUALIFIED = "qualified", "Qualified"
    REJECTED = "rejected", "Rejected"
    WITHDRAWN = "withdrawn", "Withdrawn"


class Bidder(Keyed):
    """An applicant organisation. Names are unique only once qualified, so applying reveals no other applicant."""

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="bidders")
    name = models.CharField(max_length=200)
    associates = models.JSONField(default=list)
    status = models.CharField(max_length=20, choices=BidderStatus, default=BidderStatus.APPLIED)
    status_reason = models.TextField(blank=True)
    initial_eligibility = models.BigIntegerField(default=0, help_text="Set at the freeze.")
    defaulted = models.BooleanField(default=False, help_text="Missed a deposit call.")
    excluded = models.BooleanField(default=False)
    bids_stand = models.BooleanField(default=True)
    robot_seed = models.BigIntegerField(null=True)
    applied_at = models.DateTimeField()

    class Meta:
        ordering = ["name", "applied_at"]
        constraints = [
            models.UniqueConstraint(fields=["auction", "name"], condition=Q(status="qualified"), name="bidder_name")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def may_bid(self) -> bool:
        return self.status == BidderStatus.QUALIFIED and not self.excluded and not self.defaulted


class Membership(Keyed):
    """A user's one role in an auction. `auction.memberships` and `Membership.objects` include revoked ones."""

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)
    bidder = models.ForeignKey(Bidder, models.PROTECT, null=True, related_name="memberships")
    revoked = models.BooleanField(default=False)
    last_seen_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["auction", "user"], condition=Q(revoked=False), name="one_role"),
            models.CheckConstraint(
                condition=Q(role="bidder", bidder__isnull=False) | ~Q(role="bidder") & Q(bidder__isnull=True),
                name="only_bidder_users_have_a_bidder",
            ),
        ]


class Invitation(Keyed):
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="invitations")
    email = models.EmailField()
    role = models.CharField(max_length=20, choices=Role)
    bidder = models.ForeignKey(Bidder, models.PROTECT, null=True, related_name="invitations")
    invited_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    token_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    accepted_at = models.DateTimeField(null=True)
    revoked = models.BooleanField(default=False)


class ApiToken(Keyed):
    """A regulator's key to one auction's API. Only its hash is kept."""

    membership = models.ForeignKey(Membership, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=200)
    token_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    revoked = models.BooleanField(default=False)
