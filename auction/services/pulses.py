"""Noticing that the service was down: each web process and the scheduler write a pulse twice a second."""

import contextlib
import enum
import logging
import threading
from datetime import datetime, timedelta

from django.db import Error, connection

from auction.models import Pulse

logger = logging.getLogger(__name__)

_INTERVAL = timedelta(seconds=0.5)
_SILENCE = timedelta(seconds=5)
"""A running process may miss pulses for this long, under load, before it counts as down."""
_SILENCE_BEFORE_A_START = timedelta(seconds=1)
"""A process that starts or reconnects after this much silence from all its peers knows that there was a break."""
_LAST_MINUTE = timedelta(minutes=1)


class Uptime(enum.Enum):
    UP = enum.auto()
    DOWN = enum.auto()
    NOT_YET_KNOWN = enum.auto()


def uptime(running_since: datetime, deadline: datetime, now: datetime) -> Uptime:
    """Whether the service ran across a deadline that has passed, and the web servers in the minute before it."""
    verdict = Uptime.UP
    for pulse in Pulse.objects.all():
        needed_from = max(running_since, deadline - _LAST_MINUTE) if pulse.service == "web" else deadline
        if pulse.up_since > needed_from or (pulse.seen_at < deadline and now - pulse.seen_at > _SILENCE):
            return Uptime.DOWN
        if pulse.seen_at < deadline:
            verdict = Uptime.NOT_YET_KNOWN
    return verdict


def start_pulse(service: str, stop: threading.Event | None = None) -> threading.Thread:
    """Keep the pulse of "web" or "scheduler" until `stop` is set or the process ends."""
    thread = threading.Thread(target=_keep, args=(service, stop or threading.Event()), name="pulse", daemon=True)
    thread.start()
    return thread


def _keep(service: str, stop: threading.Event) -> None:
    connected = False
    while not stop.is_set():
        try:
            _beat(service, _SILENCE if connected else _SILENCE_BEFORE_A_START)
            connected = True
        except Error:
            if connected:
                logger.warning("The %s pulse cannot reach the database.", service)
            connected = False
            with contextlib.suppress(Error):
                connection.close()
        stop.wait(_INTERVAL.total_seconds())
    connection.close()


def _beat(service: str, silence: timedelta) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            """
            INSERT INTO auction_pulse AS pulse (service, seen_at, up_since) VALUES (%s, now(), now())
            ON CONFLICT (service) DO UPDATE SET
                seen_at = greatest(pulse.seen_at, now()),
                up_since = CASE WHEN now() - pulse.seen_at > make_interval(secs => %s)
                    THEN now() ELSE pulse.up_since END
            """,
            [service, silence.total_seconds()],
        )
