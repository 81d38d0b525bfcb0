"""Queueing, cancelling and retrying solves."""

import logging
from datetime import timedelta
from functools import partial
from uuid import UUID

from celery import current_app
from django.db import transaction

from auction import clock
from auction.errors import WrongTime
from auction.models import Job, JobState, Role
from auction.rules.text import clean_reason
from auction.services.acts import Act, Actor, acting

logger = logging.getLogger(__name__)

_STALLED_AFTER = timedelta(seconds=5)


def queue_job(act: Act, task: str, title: str) -> Job:
    job = Job.objects.create(auction=act.auction, task=task, title=title, created_at=act.now, touched_at=act.now)
    act.log("job.queued", job=str(job.pk), title=title)
    transaction.on_commit(partial(send_to_worker, job.task, job.pk))
    return job


def void_jobs(act: Act) -> None:
    """Drop the solves whose inputs have just changed."""
    act.auction.jobs.exclude(state=JobState.DONE).update(state=JobState.VOID)


def cancel_job(actor: Actor, job: Job, *, reason: str) -> None:
    with acting(actor, job.auction_id, Role.AUCTIONEER) as act:
        if not Job.objects.filter(pk=job.pk, state__in=Job.UNFINISHED).update(state=JobState.CANCELLED):
            raise WrongTime("This solve is not running.")
        act.log("job.cancelled", job=str(job.pk), reason=clean_reason(reason))


def retry_job(actor: Actor, job: Job, *, reason: str) -> None:
    """Run a failed or cancelled solve again. Its finished parts are kept."""
    with acting(actor, job.auction_id, Role.AUCTIONEER) as act:
        stopped = Job.objects.filter(pk=job.pk, state__in=(JobState.FAILED, JobState.CANCELLED))
        if not stopped.update(state=JobState.QUEUED, error="", touched_at=act.now):
            raise WrongTime("Only a failed or cancelled solve can be run again.")
        act.log("job.retried", job=str(job.pk), reason=clean_reason(reason))
        transaction.on_commit(partial(send_to_worker, job.task, job.pk))


def resend_stalled_jobs() -> None:
    """Queue again each solve that no worker has touched lately. A spare delivery does nothing."""
    now = clock.now()
    for job in Job.objects.filter(state__in=Job.UNFINISHED, touched_at__lt=now - _STALLED_AFTER):
        Job.objects.filter(pk=job.pk).update(touched_at=now)
        send_to_worker(job.task, job.pk)


def send_to_worker(task: str, key: UUID) -> None:
    try:
        current_app.send_task(task, args=[str(key)], ignore_result=True, retry=False)
    except Exception as error:  # Whatever the broker's trouble, the job is safe in the database.
        logger.warning("Job %s waits for the queue (%s).", key, type(error).__name__)
