import argparse

from deploy import startup

NAME = "migrate"
HELP = "bring the database's tables up to date, and remove expired sessions"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has no options."""


def run(args: argparse.Namespace) -> int:
    with startup.database():
        startup.migrate(verbosity=1)
    return 0
