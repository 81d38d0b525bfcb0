import argparse
import os

from deploy.commands._options import count
from deploy.startup import set_up_django

NAME = "worker"
HELP = "run a worker alone; it solves for winners, prices and assignments"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--processes", type=count, default=2, help="tasks run at once (default: %(default)s)")


def run(args: argparse.Namespace) -> int:
    # The first keeps a worker from loading every page; the second silences a warning about pickle, which is off.
    os.environ.update(CELERY_SKIP_CHECKS="1", C_FORCE_ROOT="1")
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
