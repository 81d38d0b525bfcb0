import contextlib

import pytest
from django.db import connection

from tests.servers import wait_for_pulses

_NAMES = {"web": "bandclock-web", "worker": "bandclock-worker", "scheduler": "bandclock-scheduler"}


@pytest.fixture
def killed(stack):
    """`with killed("web"):` kills it and all its children without warning, and starts it again after the block."""

    @contextlib.contextmanager
    def outage(*victims):
        names = [_NAMES.get(victim, victim) for victim in victims]
        for name in names:
            stack.supervisor.stop(name, kill=True)
        try:
            yield
        finally:
            for name in names:
                stack.supervisor.start(name)
            connection.close()
            wait_for_pulses()

    return outage
