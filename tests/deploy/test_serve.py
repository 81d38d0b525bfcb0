"""`serve` on the embedded servers, from a folder that only its owner may enter."""

import os
import signal
import socket
import stat
from pathlib import Path

import psutil
import pytest
import requests

from deploy.servers.record import read_record
from tests.deploy.commands import alive, refused, serving, succeeds
from tests.servers import free_port, wait_for


def _ready(port):
    try:
        return requests.get(f"http://127.0.0.1:{port}/readyz", timeout=10).json()
    except requests.ConnectionError:
        return None


def test_serve_stops_cleanly_however_it_ends_and_finds_its_data_again(tmp_path):
    tmp_path.chmod(0o700)
    data, port = tmp_path / "my data", free_port()
    here = {"BANDCLOCK_DATA_DIR": data, "cwd": tmp_path}
    well = {"ready": True, "database": True, "redis": True}

    with serving("serve", "--port", port, **here) as (process, printed):
        assert f"http://127.0.0.1:{port}" in printed
        assert _ready(port) == well
        assert "Password: " in succeeds("create-auctioneer", "first@example.org", **here)
        # Killed together with its guardian, it can clear nothing up.
        orphans, sockets = psutil.Process(process.pid).children(recursive=True), Path(read_record(data)["sockets"])
        [guardian] = [child for child in alive(orphans) if "deploy.servers.guardian" in child.cmdline()]
        guardian.kill()
        process.kill()
    assert alive(orphans)

    with serving("serve", "--port", port, **here) as (process, _):
        assert not alive(orphans)
        assert not sockets.exists()
        assert "already an account" in refused("create-auctioneer", "First@example.org", **here)
        assert "already running" in refused("serve", "--port", free_port(), **here)
        children = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    wait_for(lambda: not alive(children))

    with serving("serve", "--port", port, **here) as (process, _):
        broker = read_record(data)["processes"][0][0]
        os.kill(broker, signal.SIGKILL)
        wait_for(lambda: not psutil.pid_exists(broker) and _ready(port) == well)
        children, sockets = psutil.Process(process.pid).children(recursive=True), Path(read_record(data)["sockets"])
    assert process.returncode == 0
    assert not alive(children)
    assert not sockets.exists()
    assert [stat.S_IMODE(path.stat().st_mode) for path in (tmp_path, data)] == [0o700, 0o700]


@pytest.mark.parametrize("command", ["serve", "demo", "web"])
def test_a_busy_port_is_named(tmp_path, command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        said = refused(command, "--port", port, BANDCLOCK_DATA_DIR=tmp_path)
    assert f"port {port}: Address already in use" in said


def test_an_absent_database_is_named(tmp_path):
    url = f"postgresql://me:hidden@/bandclock?host={tmp_path}"
    said = refused("migrate", BANDCLOCK_DATA_DIR=tmp_path, DATABASE_URL=url)
    assert "Cannot reach the database at DATABASE_URL" in said
    assert "hidden" not in said


def test_the_demo_does_not_run_in_production(tmp_path):
    assert "BANDCLOCK_PRODUCTION" in refused("demo", BANDCLOCK_DATA_DIR=tmp_path, BANDCLOCK_PRODUCTION=1)
