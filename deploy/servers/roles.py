"""Bandclock's own processes, as programs for a supervisor."""

import http.client
import signal
import sys
from collections.abc import Mapping
from dataclasses import replace

from deploy.servers.supervisor import Program, python_environment


def scheduler(environment: Mapping[str, str], *, quiet: bool = True) -> Program:
    return _bandclock(["scheduler"], environment, quiet)


def worker(environment: Mapping[str, str], *, processes: int = 2, quiet: bool = True) -> Program:
    # A solve that is cut short is queued again, so there is no need to wait for one.
    program = _bandclock(["worker", "--processes", str(processes)], environment, quiet)
    return replace(program, stop_signal=signal.SIGKILL)


def web(environment: Mapping[str, str], *, host: str, port: int, processes: int = 2, quiet: bool = True) -> Program:
    program = _bandclock(
        ["web", "--host", host, "--port", str(port), "--processes", str(processes)], environment, quiet
    )
    return replace(program, stop_signal=signal.SIGINT, is_ready=lambda: _alive(host, port))


def reachable(host: str) -> str:
    """An address at which to reach a server that listens on `host`."""
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)


def _bandclock(arguments: list[str], environment: Mapping[str, str], quiet: bool) -> Program:
    command = [sys.executable, "-P", "-m", "deploy", *arguments]
    return Program(command=command, environment={**python_environment(), **environment}, quiet=quiet)


def _alive(host: str, port: int) -> bool:
    connection = http.client.HTTPConnection(reachable(host), port, timeout=5)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except (OSError, http.client.HTTPException):
        return False
    finally:
        connection.close()
