"""The whole site under one command."""

import contextlib
import logging
import os
import sys
import time
from collections.abc import Callable, Iterable
from typing import NoReturn

from deploy.environment import CannotRun, data_folder, flag, text
from deploy.servers import roles
from deploy.servers.http import address, require_free_port
from deploy.servers.supervisor import Supervisor
from deploy.startup import interrupt_on_termination, migrate, start_missing_servers

_log = logging.getLogger(__name__)


def run_site(host: str, port: int, prepare: Callable[[], Iterable[str]]) -> None:
    """Run until Ctrl-C. `prepare` is called once the database is ready, and gives lines to print."""
    interrupt_on_termination()
    if not text("BANDCLOCK_BASE_URL") and not flag("BANDCLOCK_PRODUCTION"):
        os.environ["BANDCLOCK_BASE_URL"] = f"http://{address(roles.reachable(host), port)}"
    with contextlib.suppress(KeyboardInterrupt), Supervisor(data_folder()) as supervisor:
        # Only now, since what a killed run left behind may have held the port.
        require_free_port(host, port)
        print("Starting...", file=sys.stderr)
        start_missing_servers(supervisor)
        migrate()
        lines = list(prepare())
        supervisor.start("worker", roles.worker({}, quiet=False))
        supervisor.start("scheduler", roles.scheduler({}, quiet=False))
        supervisor.start("web", roles.web({}, host=host, port=port, quiet=False))
        print(f"Bandclock is running at {text('BANDCLOCK_BASE_URL')}", "", *lines, "", sep="\n")
        print(f"Data is kept in {supervisor.folder}. Press Ctrl-C to stop.", flush=True)
        _keep_running(supervisor)


def _keep_running(supervisor: Supervisor) -> NoReturn:
    while True:
        time.sleep(1)
        for name in supervisor.ended():
            _log.error("The %s process ended; starting it again", name)
            supervisor.stop(name, kill=True)
            with contextlib.suppress(CannotRun):  # the next turn finds it ended, and says so
                supervisor.start(name)
