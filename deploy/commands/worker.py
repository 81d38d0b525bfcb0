import argparse
import os
import warnings

from deploy.commands._options import count
from deploy.environment import flag
from deploy.startup import set_up_django

NAME = "worker"
HELP = "run a worker alone; it solves for winners, prices and assignments"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--processes", type=count, default=2, help="tasks run at once (default: %(default)s)")


def run(args: argparse.Namespace) -> int:
    # Django's checks would load every page into the worker.
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    if not flag("BANDCLOCK_PRODUCTION"):
        warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
    set_up_django()
    from deploy.celery import app

    worker = app.Worker(
        hostname=f"worker{os.getpid()}@%h",
        concurrency=args.processes,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    return int(worker.exitcode or 0)
