"""Installed afresh from the last commit, Bandclock works far from any checkout."""

import json
import re
import sys

import pytest
import requests

from deploy.environment import ROOT
from tests.auctions import two_categories
from tests.deploy.commands import serving, succeeds
from tests.servers import free_port

pytestmark = pytest.mark.installation


def _wheel(folder):
    succeeds("clone", ROOT, folder / "source", program=["git"])
    # This builds the source archive first, and the wheel from that.
    succeeds("--outdir", folder / "dist", folder / "source", program=[sys.executable, "-m", "build"], cwd=folder)
    [wheel] = folder.glob("dist/*.whl")
    assert "none-any" not in wheel.name
    return wheel


def _git_address(_folder):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [_wheel, _git_address])
def test_an_installed_copy_runs_solve_simulate_and_demo(tmp_path, source):
    succeeds(tmp_path / "venv", program=[sys.executable, "-m", "venv"])
    pip = [tmp_path / "venv/bin/pip", "install", "--no-compile", "--constraint", ROOT / "deploy/requirements.txt"]
    succeeds(source(tmp_path), program=pip)
    home = tmp_path / "home"
    home.mkdir()
    there = {
        "program": [tmp_path / "venv/bin/bandclock"],
        "cwd": home,
        "HOME": home,
        "XDG_DATA_HOME": "",
        "PYTHONPATH": "",
    }
    (home / "award.toml").write_text(two_categories(deposit_per_point=100))
    (home / "bids.csv").write_text("bidder,amount,A,B\nX,500,2,0\nY,300,1,0\nZ,150,1,0\n")

    outcome = json.loads(succeeds("solve", "award.toml", "bids.csv", "--json", **there))
    assert [(winner["bidder"], winner["base_price"]) for winner in outcome["winners"]] == [("X", 450)]

    succeeds("simulate", "award.toml", "--bidders", 3, "--seed", 1, "--record", "record.json", **there)
    succeeds("verify", "record.json", **there)
    assert not (home / ".local").exists()

    port = free_port()
    with serving("demo", "--port", port, **there) as (_, printed):
        assert "@example.org" in printed
        page = requests.get(f"http://127.0.0.1:{port}/", timeout=30)
        assets = re.findall(r'"(/static/[^"]+)"', page.text)
        assert page.ok
        assert {requests.get(f"http://127.0.0.1:{port}{asset}", timeout=30).status_code for asset in assets} == {200}
    assert (home / ".local/share/bandclock/master.key").exists()
