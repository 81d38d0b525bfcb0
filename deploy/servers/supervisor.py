"""The children of one command: started, watched, and never left behind."""

import contextlib
import fcntl
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from deploy.environment import ROOT, CannotRun, make_private
from deploy.servers import guardian
from deploy.servers.record import socket_urls, write_record


@dataclass(frozen=True, kw_only=True)
class Program:
    command: Sequence[str | Path]
    environment: Mapping[str, str] = field(default_factory=dict)
    stop_signal: int = signal.SIGTERM
    folder: Path | None = None
    # The user and group to become.
    owner: tuple[int, int] | None = None
    # Output goes to the data folder's logs unless this is false.
    quiet: bool = True
    is_ready: Callable[[], bool] = lambda: True


def python_environment() -> dict[str, str]:
    """Lets a child Python import this very copy of Bandclock from any folder."""
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))}


class Supervisor:
    """Holds a data folder for one command at a time. With `discard`, the folder is removed at the end."""

    def __init__(self, folder: Path, *, discard: bool = False, sockets: Path | None = None) -> None:
        self.folder = make_private(folder)
        self._lock = (folder / "lock").open("w")
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._lock.close()
            raise CannotRun(f"Bandclock is already running on {folder}. Stop it, or set BANDCLOCK_DATA_DIR.") from None
        # A guardian holds this until it has cleared up, which after a kill may still be going on.
        guardians_lock = (folder / "guardian.lock").open("w")
        fcntl.flock(guardians_lock, fcntl.LOCK_EX)
        guardian.clear_up(folder)
        # A socket's path is limited to about 100 bytes, which a data folder's may exceed.
        self.sockets = make_private(sockets) if sockets else Path(tempfile.mkdtemp(prefix="bandclock-", dir="/tmp"))
        self.urls = socket_urls(self.sockets)
        self._programs: dict[str, Program] = {}
        self._running: dict[str, tuple[subprocess.Popen[bytes], float]] = {}
        self._write_record()
        self._guardian = subprocess.Popen(
            [sys.executable, "-P", "-m", guardian.__name__, folder, "discard" if discard else "keep"],
            env={**os.environ, **python_environment()},
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
            pass_fds=[guardians_lock.fileno()],
        )
        guardians_lock.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._guardian.communicate()
        for name in reversed(list(self._running)):
            self.stop(name)
        self._lock.close()

    def start(self, name: str, program: Program | None = None, *, wait: bool = True) -> None:
        """Start a program, or start again the one that had this name."""
        program = self._programs[name] = program or self._programs[name]
        self.log_file(name).parent.mkdir(mode=0o700, exist_ok=True)
        with self.log_file(name).open("ab") as log:
            process = subprocess.Popen(
                program.command,
                env={**os.environ, **program.environment},
                cwd=program.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log if program.quiet else None,
                start_new_session=True,
                user=program.owner[0] if program.owner else None,
                group=program.owner[1] if program.owner else None,
                extra_groups=[] if program.owner else None,
            )
        self._running[name] = process, guardian.started_at(process.pid)
        self._write_record()
        if wait:
            self.wait_until_ready(name)

    def run(self, name: str, program: Program) -> None:
        """Run a program to its end."""
        self.start(name, program)
        status = self._running[name][0].wait()
        self.stop(name)
        if status:
            raise self._failure(name, "failed")

    def wait_until_ready(self, name: str, *, seconds: float = 120) -> None:
        deadline = time.monotonic() + seconds
        while not self._programs[name].is_ready():
            if name in self.ended():
                raise self._failure(name, "stopped while starting")
            if time.monotonic() > deadline:
                raise self._failure(name, f"was not ready after {seconds:g} seconds")
            time.sleep(0.03)

    def stop(self, name: str, *, kill: bool = False) -> None:
        process, _ = self._running[name]
        guardian.stop(process.pid, signal.SIGKILL if kill else self._programs[name].stop_signal)
        process.wait()
        del self._running[name]
        if self._guardian.returncode is None:
            self._write_record()

    def ended(self) -> list[str]:
        """The programs that have ended without being stopped."""
        return [name for name, (process, _) in self._running.items() if process.poll() is not None]

    @contextlib.contextmanager
    def needing_all(self) -> Iterator[None]:
        """Within the block, a program that ends raises CannotRun in the main thread, which might wait for ever."""

        def look(*_: object) -> None:
            for name in self.ended():
                raise self._failure(name, "stopped")

        usual = signal.signal(signal.SIGALRM, look)
        signal.setitimer(signal.ITIMER_REAL, 1, 1)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, usual)

    def log_file(self, name: str) -> Path:
        return self.folder / "logs" / f"{name}.log"

    def _failure(self, name: str, what: str) -> CannotRun:
        last_lines = self.log_file(name).read_text(errors="replace").splitlines()[-15:]
        return CannotRun("\n".join([f"The {name} process {what}.", *last_lines]))

    def _write_record(self) -> None:
        processes = [(p.pid, at, self._programs[name].stop_signal) for name, (p, at) in self._running.items()]
        write_record(self.folder, {"sockets": str(self.sockets), "urls": self.urls, "processes": processes})
