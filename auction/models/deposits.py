from django.db import models

from auction.models.base import Keyed
from auction.models.people import Bidder


class Deposit(Keyed):
    """A line of the append-only ledger: money received, or paid back if negative."""

    bidder = models.ForeignKey(Bidder, models.PROTECT, related_name="deposits")
    amount = models.BigIntegerField()
    reference = models.CharField(max_length=200)
    at = models.DateTimeField()

    class Meta:
        ordering = ["at"]


class DepositCall(Keyed):
    """A demand that a bidder's deposits reach `required` in all by `due_at`."""

    class State(models.TextChoices):
        OPEN = "open", "Open"
        MET = "met", "Met"
        MISSED = "missed", "Missed"
        VOID = "void", "Void"

    bidder = models.ForeignKey(Bidder, models.PROTECT, related_name="deposit_calls")
    required = models.BigIntegerField()
    made_at = models.DateTimeField()
    due_at = models.DateTimeField()
    state = models.CharField(max_length=10, choices=State, default=State.OPEN, db_index=True)

    class Meta:
        ordering = ["made_at"]
