import argparse
import signal
import threading

from deploy.startup import set_up_django

NAME = "scheduler"
HELP = "run the scheduler alone; it opens and closes rounds and queues unfinished solves"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has no options."""


def run(args: argparse.Namespace) -> int:
    set_up_django()
    from frontend.scheduler import run_forever

    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    run_forever(stop)
    return 0
