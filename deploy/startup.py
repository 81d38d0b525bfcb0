"""What a command does before its own work: find or start the servers, and bring Django up on them."""

import contextlib
import os
import signal
from collections.abc import Iterator
from typing import TYPE_CHECKING

from deploy.environment import CannotRun, data_folder, text

if TYPE_CHECKING:
    from deploy.servers.supervisor import Supervisor


def set_up_django() -> None:
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "deploy.settings")
    django.setup()


def migrate(*, verbosity: int = 0) -> None:
    from django.core.management import call_command
    from django.db import connection

    set_up_django()
    try:
        with connection.cursor() as cursor:
            # Several machines may start at once. Closing the session gives the lock back.
            cursor.execute("SELECT pg_advisory_lock(hashtext('bandclock'), hashtext('migrate'))")
        call_command("migrate", verbosity=verbosity, interactive=False)
        call_command("clearsessions")
    finally:
        connection.close()


def start_missing_servers(supervisor: "Supervisor", *, durable: bool = True) -> None:
    """Start an embedded server for each address that is unset, and set it for this process and its children."""
    from deploy.servers.broker import start_broker
    from deploy.servers.postgres import start_postgres

    if not text("REDIS_URL"):
        start_broker(supervisor)
        os.environ["REDIS_URL"] = supervisor.urls["REDIS_URL"]
    if not text("DATABASE_URL"):
        start_postgres(supervisor, durable=durable)
        os.environ["DATABASE_URL"] = supervisor.urls["DATABASE_URL"]
    _require_database(text("DATABASE_URL"))


@contextlib.contextmanager
def database() -> Iterator[str]:
    """The database's address: the one that is set, or the embedded one, started for the occasion if need be."""
    from deploy.servers.postgres import answers
    from deploy.servers.record import embedded_url
    from deploy.servers.supervisor import Supervisor

    if url := text("DATABASE_URL"):
        _require_database(url)
        yield url
    elif answers(url := embedded_url(data_folder(), "DATABASE_URL")):
        yield url
    else:
        with Supervisor(data_folder()) as supervisor:
            start_missing_servers(supervisor)
            yield supervisor.urls["DATABASE_URL"]


def interrupt_on_termination() -> None:
    """Treat `kill` and a closed terminal as Ctrl-C, even where the shell started us with Ctrl-C ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:
        signal.signal(signal.SIGHUP, signal.default_int_handler)


def _require_database(url: str) -> None:
    import psycopg

    try:
        psycopg.connect(url, connect_timeout=10).close()
    except psycopg.OperationalError as error:
        raise CannotRun(f"Cannot reach the database at DATABASE_URL: {str(error).splitlines()[0]}") from None
    except psycopg.ProgrammingError:
        raise CannotRun("DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:PORT/DATABASE.") from None
