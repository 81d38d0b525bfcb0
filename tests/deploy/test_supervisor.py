import time

import pytest

from deploy.environment import CannotRun
from deploy.servers.supervisor import Program, Supervisor

FAILS = ["sh", "-c", "echo no such module; exit 1"]


def test_a_program_that_stops_while_starting_is_reported_with_its_last_words(tmp_path):
    with (
        Supervisor(tmp_path) as supervisor,
        pytest.raises(CannotRun, match=r"stopped while starting\.\nno such module"),
    ):
        supervisor.start("web", Program(command=FAILS, is_ready=lambda: False))


def test_nobody_waits_for_ever_on_a_worker_that_has_ended(tmp_path):
    with Supervisor(tmp_path / "run", discard=True) as supervisor:
        supervisor.start("worker", Program(command=FAILS))
        with pytest.raises(CannotRun, match="The worker process stopped"), supervisor.needing_all():
            time.sleep(30)
    assert not (tmp_path / "run").exists()
