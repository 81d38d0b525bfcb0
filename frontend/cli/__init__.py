"""The `bandclock` command. A command is a module with `NAME`, `HELP`, `add_arguments(parser)` and `run(args)`."""

import argparse
import importlib
import io
import os
import pkgutil
import signal
import sys
from collections.abc import Iterable, Sequence
from typing import Protocol

from auction.errors import BadInput, Refusal
from frontend.cli import commands
from wdp_core.errors import Cancelled, EngineError

__all__ = ["Command", "main"]

_BAD_INPUT = 2
_INTERRUPTED = 128 + signal.SIGINT
_BROKEN_PIPE = 128 + signal.SIGPIPE


class Command(Protocol):
    NAME: str
    HELP: str

    def add_arguments(self, parser: argparse.ArgumentParser) -> None: ...

    def run(self, args: argparse.Namespace) -> int: ...


def main(argv: Sequence[str] | None = None, extra_commands: Iterable[Command] = ()) -> int:
    """Runs one command. The status is 0 when done, 1 when a verification failed and 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(argv, [*_own_commands(), *extra_commands])
        sys.stdout.flush()
    except (KeyboardInterrupt, Cancelled):
        print("bandclock: cancelled", file=sys.stderr)
        return _INTERRUPTED
    except BadInput as error:
        print(error, file=sys.stderr)
        return _BAD_INPUT
    except (Refusal, EngineError) as error:
        print(f"bandclock: {error}", file=sys.stderr)
        return _BAD_INPUT
    except BrokenPipeError:
        # Python flushes once more as it exits, and would complain of the same pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except OSError as error:
        print(f"{error.filename or 'bandclock'}: {error.strerror or error}", file=sys.stderr)
        return _BAD_INPUT
    return status


def _own_commands() -> list[Command]:
    names = [module.name for module in pkgutil.iter_modules(commands.__path__) if not module.name.startswith("_")]
    return [importlib.import_module(f"{commands.__name__}.{name}") for name in names]


def _run(argv: Sequence[str] | None, available: list[Command]) -> int:
    parser = argparse.ArgumentParser(
        prog="bandclock", description="Combinatorial clock auctions of radio spectrum.", allow_abbrev=False
    )
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", dest="_command")
    by_name = {command.NAME: command for command in available}
    for name, command in by_name.items():
        command.add_arguments(choices.add_parser(name, help=command.HELP, description=command.HELP, allow_abbrev=False))
    try:
        args = parser.parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    if args._command is None:
        parser.print_help(sys.stderr)
        return _BAD_INPUT
    return by_name[args._command].run(args)
