"""Every test run has a PostgreSQL and a Redis of its own, started only when a test needs the database."""

import os
import secrets
from pathlib import Path

import django
import pytest
import redis
from django.core.management import call_command
from django.db import OperationalError, connection, connections, transaction
from django.test import TransactionTestCase

from deploy.keys import VARIABLES, new_key
from deploy.servers import roles
from deploy.servers.broker import start_broker
from deploy.servers.postgres import start_postgres
from deploy.servers.record import socket_urls
from deploy.servers.supervisor import Supervisor
from tests.servers import Stack, free_port, wait_for_pulses

_FOLDER = Path("/tmp") / f"bandclock-test-{secrets.token_hex(6)}"
_SOCKETS = _FOLDER.with_name(f"{_FOLDER.name}-sockets")
_ENVIRONMENT = {
    "DJANGO_SETTINGS_MODULE": "tests.settings",
    "BANDCLOCK_DATA_DIR": str(_FOLDER),
    "BANDCLOCK_PRODUCTION": "0",
    "BANDCLOCK_MAIL_URL": "",
    "BANDCLOCK_BASE_URL": "",
    **{variable: new_key(name) for name, variable in VARIABLES.items()},
    **socket_urls(_SOCKETS),
}

_KEPT_TABLES = set()

os.environ.update(_ENVIRONMENT)
django.setup()
# Neither a command that a test runs, nor a parallel pytest, must find this run's servers by accident.
del os.environ["DJANGO_SETTINGS_MODULE"], os.environ["DATABASE_URL"], os.environ["REDIS_URL"]


def _empty_tables(_case):
    """Stands in for Django's flush, which the audit log's triggers refuse."""
    tables = connection.introspection.django_table_names(only_existing=True, include_views=False)
    deletes = "".join(f'DELETE FROM "{table}";' for table in tables if table not in _KEPT_TABLES)
    for tries_left in reversed(range(5)):
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute(f"SET LOCAL session_replication_role = replica; {deletes}")
            break
        except OperationalError:  # a deadlock with a worker that is still finishing
            if not tries_left:
                raise
    with redis.Redis.from_url(_ENVIRONMENT["REDIS_URL"]) as client:
        client.delete("celery")


TransactionTestCase._fixture_teardown = _empty_tables


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The worker and the scheduler run until the end once started, so tests that expect neither go first."""
    items.sort(key=lambda item: ("stack" in item.fixturenames, "worker" in item.fixturenames))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """Show what the other processes logged beside a failure."""
    report = yield
    if report.failed and "worker" in item.fixturenames:
        for log in _FOLDER.glob("logs/bandclock-*.log"):
            report.sections.append((log.name, log.read_text(errors="replace")[-6000:]))
    return report


@pytest.fixture(scope="session")
def servers():
    with Supervisor(_FOLDER, discard=True, sockets=_SOCKETS) as supervisor:
        start_broker(supervisor)
        start_postgres(supervisor, durable=False)
        yield supervisor


@pytest.fixture(scope="session")
def server_environment(servers):
    """The variables that put another process on the test's database, broker and keys."""
    return dict(_ENVIRONMENT)


@pytest.fixture(scope="session")
def django_db_setup(servers, django_test_environment, django_db_blocker):
    with django_db_blocker.unblock():
        call_command("migrate", verbosity=0, run_syncdb=True)
    yield
    with django_db_blocker.unblock():
        connections.close_all()


@pytest.fixture(scope="session")
def worker(servers, django_db_setup):
    """A Celery worker with two processes. Use it with `django_db(transaction=True)`."""
    servers.start("bandclock-worker", roles.worker(_ENVIRONMENT))


@pytest.fixture(scope="session")
def stack(servers, worker, django_db_blocker):
    """The web server, the worker and the scheduler. Use it with `django_db(transaction=True)`."""
    port = free_port()
    environment = {**_ENVIRONMENT, "BANDCLOCK_BASE_URL": f"http://127.0.0.1:{port}"}
    servers.start("bandclock-scheduler", roles.scheduler(environment))
    servers.start("bandclock-web", roles.web(environment, host="127.0.0.1", port=port, processes=1))
    # A missing pulse looks like an outage, and would hold the next test's round.
    _KEPT_TABLES.add("auction_pulse")
    with django_db_blocker.unblock():
        wait_for_pulses()
    return Stack(url=environment["BANDCLOCK_BASE_URL"], data=_FOLDER, supervisor=servers)
