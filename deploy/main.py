"""The `bandclock` command, and `manage.py`."""

import pkgutil
import sys
from collections.abc import Sequence

from deploy.commands import (
    account_link,
    backup,
    create_auctioneer,
    demo,
    migrate,
    restore,
    scheduler,
    serve,
    simulate,
    web,
    worker,
)
from deploy.environment import CannotRun
from deploy.startup import set_up_django
from frontend import cli
from frontend.cli import commands

_COMMANDS: tuple[cli.Command, ...] = (
    simulate,
    demo,
    serve,
    web,
    worker,
    scheduler,
    migrate,
    create_auctioneer,
    account_link,
    backup,
    restore,
)


def main(argv: Sequence[str] | None = None) -> int:
    return cli.main(argv, _COMMANDS)


def manage() -> int:
    """Run one of Bandclock's commands or, under any other name, one of Django's. `help` lists Django's."""
    from django.core.management import execute_from_command_line

    words = sys.argv[1:]
    ours = {command.NAME for command in _COMMANDS}
    ours |= {module.name for module in pkgutil.iter_modules(commands.__path__)}
    # With arguments, `migrate` is Django's.
    if not words or words[0].startswith("-") or (words[0] in ours and not (words[0] == "migrate" and words[1:])):
        return main()
    try:
        set_up_django()
    except CannotRun as error:
        print(f"bandclock: {error}", file=sys.stderr)
        return 2
    execute_from_command_line()
    return 0
