"""Stops whatever a supervisor leaves running, however the supervisor ends.

It runs as a process of its own and waits for its standard input to close, which even `kill -9` of the parent does.
"""

import contextlib
import os
import shutil
import signal
import sys
import time
from pathlib import Path

import psutil

from deploy.servers.record import read_record, record_file


def started_at(pid: int) -> float:
    """Counted from the boot, so that setting the clock does not change it."""
    return float(psutil.Process(pid).create_time() - psutil.boot_time())


def family(pid: int) -> list[psutil.Process]:
    """A process and all beneath it. PostgreSQL's children leave its process group, so the group is not enough."""
    try:
        leader = psutil.Process(pid)
        return [leader, *leader.children(recursive=True)]
    except psutil.Error:
        return []


def stop(pid: int, how: int, *, patience: float = 10) -> None:
    """Send the signal, wait, and kill whatever of the family is left."""
    members = family(pid)
    with contextlib.suppress(ProcessLookupError):
        os.kill(pid, how)
    if how != signal.SIGKILL:
        _wait(members[:1], patience)
    for member in members:
        with contextlib.suppress(psutil.Error):
            member.kill()
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)
    _wait(members, 5)


def clear_up(folder: Path) -> None:
    """Stop the processes in the folder's record, the last started first, and remove their sockets."""
    if record := read_record(folder):
        for pid, started, how in reversed(record["processes"]):
            with contextlib.suppress(psutil.Error):
                if abs(started_at(pid) - started) < 0.05:
                    stop(pid, how)
        shutil.rmtree(record["sockets"], ignore_errors=True)
    record_file(folder).unlink(missing_ok=True)


def _wait(processes: list[psutil.Process], seconds: float) -> None:
    """Unlike psutil's wait, this leaves the exit status for the parent and counts a zombie as gone."""
    deadline = time.monotonic() + seconds
    for process in processes:
        with contextlib.suppress(psutil.Error):
            while process.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
                time.sleep(0.01)


if __name__ == "__main__":
    for ignored in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(ignored, signal.SIG_IGN)
    sys.stdin.read()
    clear_up(Path(sys.argv[1]))
    if sys.argv[2] == "discard":
        shutil.rmtree(sys.argv[1], ignore_errors=True)
