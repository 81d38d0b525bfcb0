"""The `bandclock` command, and `manage.py`."""

import os
import sys
from collections.abc import Sequence

from deploy.commands import scheduler, web, worker
from deploy.environment import CannotRun

_COMMANDS = (web, worker, scheduler)


def main(argv: Sequence[str] | None = None) -> int:
    from frontend import cli

    return cli.main(list(sys.argv[1:] if argv is None else argv), _COMMANDS)


def manage() -> int:
    """Run one of Django's commands if it is named, and otherwise one of ours."""
    from django.core import management

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "deploy.settings")
    try:
        management.execute_from_command_line()
    except CannotRun as error:
        print(error, file=sys.stderr)
        return 2
    return 0
