from django.db import models

from auction.models.auctions import Auction
from auction.models.base import Keyed


class JobState(models.TextChoices):
    QUEUED = "queued", "Waiting for a worker"
    RUNNING = "running", "Running"
    DONE = "done", "Done"
    FAILED = "failed", "Failed"
    CANCELLED = "cancelled", "Cancelled"
    VOID = "void", "Void"


class Job(Keyed):
    """A solve that workers owe an auction. The queue only carries its id, so losing the queue loses nothing."""

    UNFINISHED = (JobState.QUEUED, JobState.RUNNING)

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="jobs")
    task = models.CharField(max_length=100)
    title = models.CharField(max_length=100)
    state = models.CharField(max_length=10, choices=JobState, default=JobState.QUEUED, db_index=True)
    progress = models.JSONField(default=dict, help_text="The step, the best total and the bound.")
    error = models.TextField(blank=True)
    created_at = models.DateTimeField()
    touched_at = models.DateTimeField(help_text="When it was last sent to the queue or worked on.")

    class Meta:
        ordering = ["created_at"]


class JobPart(Keyed):
    """A finished piece of a job, kept so that a retry does not repeat it."""

    job = models.ForeignKey(Job, models.PROTECT, related_name="parts")
    key = models.CharField(max_length=100)
    result = models.JSONField()
    worker = models.TextField(help_text="The host and process that computed it.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["job", "key"], name="one_result_for_a_part")]


class Pulse(models.Model):
    """When a service last reached the database, and since when it has done so without a break."""

    service = models.CharField(max_length=20, primary_key=True)
    seen_at = models.DateTimeField()
    up_since = models.DateTimeField()
