"""Running `bandclock` as a user would."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from deploy.environment import ROOT
from tests.servers import outside_environment

BANDCLOCK = (sys.executable, str(ROOT / "manage.py"))


def bandclock(*words, program=BANDCLOCK, cwd=None, **variables):
    return subprocess.run(
        [*program, *map(str, words)],
        env=outside_environment(**variables),
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=300,
    )


def succeeds(*words, **options):
    done = bandclock(*words, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def refused(*words, **options):
    done = bandclock(*words, **options)
    assert done.returncode == 2, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


@contextlib.contextmanager
def serving(*words, program=BANDCLOCK, cwd=None, **variables):
    """Run `serve` or `demo`. Gives the process and what it printed on becoming ready."""
    command = [*program, *map(str, words)]
    environment = outside_environment(**variables)
    with subprocess.Popen(command, env=environment, cwd=cwd, stdout=subprocess.PIPE, text=True) as process:
        try:
            printed = ""
            while "Ctrl-C" not in printed:
                line = process.stdout.readline()
                assert line, f"it ended after printing {printed!r}"
                printed += line
            yield process, printed
        finally:
            process.send_signal(signal.SIGINT)


def alive(processes):
    """Those that still run. Nobody may have collected an orphan's status yet, so a zombie counts as gone."""
    running = []
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                running.append(process)
    return running


def system_program(name):
    """A program from the system's packages. Without it the test is skipped, except in CI."""
    places = [os.environ["PATH"], "/usr/sbin", *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    if found := shutil.which(name, path=os.pathsep.join(places)):
        return Path(found)
    if os.environ.get("BANDCLOCK_REQUIRE_SERVERS") == "1":
        pytest.fail(f"{name} is not installed")
    return pytest.skip(f"{name} is not installed")
