"""Verifications that a regulator asks a worker for. One runs at a time, and it gives way to any auction's solve."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import partial

from django.db import Error, connection, transaction
from django.db.models.functions import Now

from auction import clock
from auction.errors import WrongTime
from auction.models import Head, Job, Membership, Verification
from auction.services.job_parts import claim
from auction.services.jobs import send_to_worker
from wdp_core.canonical import Json
from wdp_core.errors import Cancelled, EngineError

_TASK = "frontend.tasks.verify"
_RESEND_AFTER = timedelta(seconds=5)
_LOOK_EVERY = 1.0
_State = Verification.State


def request_verification(membership: Membership, head: Head, *, independent: bool) -> Verification:
    with transaction.atomic():
        Membership.objects.select_for_update(no_key=True).values("pk").get(pk=membership.pk)
        if membership.verifications.filter(state__in=Verification.UNFINISHED).exists():
            raise WrongTime("Your last verification has not finished yet.")
        now = clock.now()
        verification = membership.verifications.create(head=head, independent=independent, created_at=now, sent_at=now)
        transaction.on_commit(partial(send_to_worker, _TASK, verification.pk))
        return verification


def resend_verifications() -> None:
    """A delivery that finds a verification or a solve under way does nothing, so each is sent until it is done."""
    waiting = Verification.objects.filter(state__in=Verification.UNFINISHED, sent_at__lt=Now() - _RESEND_AFTER)
    for key in waiting.values_list("pk", flat=True):
        Verification.objects.filter(pk=key).update(sent_at=Now())
        send_to_worker(_TASK, key)


def run_verification(key: str, verify: Callable[[Verification, Callable[[], bool]], Json]) -> None:
    """`verify` also gets a function that says when to give way, and returns the report."""
    row = Verification.objects.filter(pk=key)
    with claim("verification") as claimed:
        if not claimed or _solving():
            return
        # Holding the only claim, we know that its worker died. Trying again might only kill another.
        row.filter(state=_State.RUNNING).update(state=_State.STOPPED, error="The worker stopped before it finished.")
        if not row.filter(state=_State.QUEUED).update(state=_State.RUNNING):
            return
        try:
            with _watching_for_solves() as give_way:
                report = verify(row.select_related("head__auction").get(), give_way.is_set)
        except Cancelled:
            row.update(state=_State.QUEUED)
        except EngineError as error:
            row.update(state=_State.STOPPED, error=str(error))
        else:
            row.update(state=_State.DONE, report=report)


def _solving() -> bool:
    return Job.objects.filter(state__in=Job.UNFINISHED).exists()


@contextmanager
def _watching_for_solves() -> Iterator[threading.Event]:
    give_way = threading.Event()

    def watch() -> None:
        try:
            while not give_way.wait(_LOOK_EVERY):
                if _solving():
                    give_way.set()
        except Error:
            give_way.set()
        finally:
            connection.close()

    thread = threading.Thread(target=watch, name="verification", daemon=True)
    thread.start()
    try:
        yield give_way
    finally:
        give_way.set()
        thread.join()
