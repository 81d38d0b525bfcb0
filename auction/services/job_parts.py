"""A worker's side of a solve: each part is computed by one worker at a time, once, and stored."""

import contextlib
import os
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict

from django.conf import settings
from django.db import Error, connection
from django.db.models import QuerySet
from django.db.models.functions import Now

from auction.models import Job, JobPart, JobState
from auction.services.acts import SYSTEM, SYSTEM_ROLE, Act, acting, lock_key
from wdp_core.canonical import Json
from wdp_core.errors import Cancelled, EngineError
from wdp_core.problem import Progress, Settings

_REPORT_EVERY = 0.5


def unfinished_job(job_id: str) -> Job | None:
    return Job.objects.filter(pk=job_id, state__in=Job.UNFINISHED).select_related("auction").first()


def stored_parts(job: Job) -> dict[str, Json]:
    return dict(job.parts.values_list("key", "result"))


def compute_part(job: Job, key: str, step: str, compute: Callable[[Settings], Json]) -> Json | None:
    """The part's result, stored or newly computed. None if another worker has it, or the job has stopped."""
    with claim("part", job.pk, key) as claimed:
        if stored := job.parts.filter(key=key).first():
            result: Json = stored.result
            return result
        if not claimed:
            return None
        try:
            with _reporting(job, step) as engine_settings:
                result = compute(engine_settings)
        except Cancelled:
            return None
        except Error:
            raise  # The database's trouble is not the job's: the sweep will send it again.
        except EngineError as error:
            _fail(job, str(error))
            return None
        except Exception as error:
            _fail(job, f"The solver stopped on an unexpected {type(error).__name__}. The worker's log has the trace.")
            raise
        worker = f"{socket.gethostname()}:{os.getpid()}"
        JobPart.objects.get_or_create(job=job, key=key, defaults={"result": result, "worker": worker})
        return result


def finish_job(job: Job, record: Callable[[Act], object]) -> None:
    """Record the job's result, unless it was finished, cancelled or voided meanwhile."""
    with acting(SYSTEM, job.auction_id, SYSTEM_ROLE) as act:
        if _unfinished(job).update(state=JobState.DONE):
            act.log("job.done", job=str(job.pk))
            record(act)


def _fail(job: Job, message: str) -> None:
    with acting(SYSTEM, job.auction_id, SYSTEM_ROLE) as act:
        if _unfinished(job).update(state=JobState.FAILED, error=message):
            act.log("job.failed", job=str(job.pk), error=message)


def _unfinished(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(pk=job.pk, state__in=Job.UNFINISHED)


@contextmanager
def claim(*what: object) -> Iterator[bool]:
    """A session lock, which PostgreSQL frees by itself if the worker dies."""
    lock = lock_key(*what)
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [lock])
        claimed: bool = cursor.fetchone()[0]
    try:
        yield claimed
    finally:
        if claimed:
            with contextlib.suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [lock])


@contextmanager
def _reporting(job: Job, step: str) -> Iterator[Settings]:
    """While the engine runs, a thread shows the console its progress and watches for a cancellation."""
    latest = [Progress(step)]
    finished, stopped = threading.Event(), threading.Event()

    def report() -> None:
        if not _unfinished(job).update(state=JobState.RUNNING, touched_at=Now(), progress=asdict(latest[0])):
            stopped.set()

    def keep_reporting() -> None:
        while not finished.wait(_REPORT_EVERY):
            try:
                report()
            except Error:
                connection.close()
        connection.close()

    def on_progress(progress: Progress) -> None:
        latest[0] = Progress(step, progress.best, progress.bound)

    report()
    if stopped.is_set():
        raise Cancelled
    thread = threading.Thread(target=keep_reporting, name="progress", daemon=True)
    thread.start()
    try:
        yield Settings(
            threads=settings.BANDCLOCK_SOLVER_THREADS,
            memory_mb=settings.BANDCLOCK_SOLVER_MEMORY_MB,
            on_progress=on_progress,
            cancelled=stopped.is_set,
        )
    finally:
        finished.set()
        thread.join()
