"""Real servers and processes for tests."""

import contextlib
import os
import socket
import time
from dataclasses import dataclass
from pathlib import Path

from django.db import connection

from deploy.servers.supervisor import Supervisor


@dataclass(frozen=True)
class Stack:
    """A running site. `data` is its data folder, where mail is written and `logs/` holds each process's output."""

    url: str
    data: Path
    supervisor: Supervisor


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, *, seconds=60, what=None):
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what or condition}"
        time.sleep(0.05)
    return value


def wait_for_pulses():
    """Until the web server and the scheduler have both reached the database afresh."""
    from auction import clock
    from auction.models import Pulse

    since = clock.now()
    wait_for(lambda: Pulse.objects.filter(seen_at__gt=since).count() == 2, what="both pulses")


@contextlib.contextmanager
def connected_to(**changes):
    """Within the block, this thread's queries go to another HOST or database NAME."""
    usual = dict(connection.settings_dict)
    connection.close()
    connection.settings_dict.update(changes)
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict.update(usual)


def outside_environment(**extra):
    """The environment of someone who has set nothing for Bandclock."""
    ours = ("BANDCLOCK_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "PYTEST_")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return kept | {name: str(value) for name, value in extra.items()}
