from django.db import models

from auction.models.base import Keyed
from auction.models.log import Head
from auction.models.people import ApiToken, Membership


class Reading(models.Model):
    """How often a regulator read one resource in one minute, by a token or on the pages."""

    membership = models.ForeignKey(Membership, models.PROTECT, related_name="readings", db_index=False)
    token = models.ForeignKey(ApiToken, models.PROTECT, null=True, related_name="readings")
    head = models.ForeignKey(Head, models.PROTECT, related_name="readings", help_text="The latest at the time.")
    resource = models.CharField(max_length=40)
    minute = models.DateTimeField()
    count = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["-minute", "resource", "pk"]
        indexes = [models.Index(fields=["membership", "minute"])]


class Verification(Keyed):
    """A replay of the record up to a head, which a worker owes a regulator. The auction never waits for one."""

    class State(models.TextChoices):
        QUEUED = "queued", "Waiting for a worker"
        RUNNING = "running", "Running"
        DONE = "done", "Done"
        STOPPED = "stopped", "Stopped"

    UNFINISHED = (State.QUEUED, State.RUNNING)

    membership = models.ForeignKey(Membership, models.PROTECT, related_name="verifications")
    head = models.ForeignKey(Head, models.PROTECT, related_name="verifications")
    independent = models.BooleanField()
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    report = models.JSONField(null=True)
    error = models.TextField(blank=True, help_text="Why it stopped without a report.")
    created_at = models.DateTimeField()
    sent_at = models.DateTimeField(help_text="When it was last sent to the queue.")

    class Meta:
        ordering = ["created_at"]
