import argparse
import os
from pathlib import Path

from deploy.environment import text

NAME = "simulate"
HELP = "play a whole auction with robots, through the real services and a worker"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    try:
        from frontend.robots import simulation
    except ModuleNotFoundError:
        return
    simulation.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    import tempfile

    from deploy.servers import roles
    from deploy.servers.supervisor import Supervisor
    from deploy.startup import interrupt_on_termination, migrate, start_missing_servers
    from frontend.robots import simulation

    interrupt_on_termination()
    with Supervisor(Path(tempfile.mkdtemp(prefix="bandclock-")), discard=True) as supervisor:
        if not text("DATABASE_URL"):
            # A throw-away database gets throw-away keys, and a broker that no site's worker listens to.
            os.environ.update(BANDCLOCK_DATA_DIR=str(supervisor.folder), REDIS_URL="")
        start_missing_servers(supervisor, durable=False)
        supervisor.start("worker", roles.worker({"BANDCLOCK_LOG_LEVEL": "error"}, quiet=False))
        migrate()
        return simulation.run(args)
