import argparse
from collections.abc import Iterable

from deploy.commands._options import add_address
from deploy.environment import CannotRun, flag

NAME = "demo"
HELP = "run the whole site with a sample auction and robot rivals"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_address(parser)


def run(args: argparse.Namespace) -> int:
    from deploy.servers.site import run_site

    if flag("BANDCLOCK_PRODUCTION"):
        raise CannotRun("The demo makes accounts and prints their passwords. Unset BANDCLOCK_PRODUCTION to run it.")
    run_site(args.host, args.port, _prepare)
    return 0


def _prepare() -> Iterable[str]:
    from frontend.robots.demo import prepare_demo

    return prepare_demo()
