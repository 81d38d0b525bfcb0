"""Adds a finished auction to tests/deploy/stored/, as a backup and an audit record.

    python -m tests.deploy.store_auction NAME

Add one for each release. Never replace one that has been released: it stands for the data that users hold.
"""

import sys
import tempfile
from pathlib import Path

from deploy.environment import ROOT
from deploy.servers.record import read_record
from tests.deploy.commands import serving, succeeds
from tests.servers import free_port

STORED = ROOT / "tests/deploy/stored"


def store(name):
    backup, record = STORED / f"{name}.backup.zip", STORED / f"{name}.record.json"
    with (
        tempfile.TemporaryDirectory() as data,
        serving("serve", "--port", free_port(), BANDCLOCK_DATA_DIR=data),
    ):
        site = {"BANDCLOCK_DATA_DIR": data, **read_record(Path(data))["urls"]}
        succeeds("simulate", ROOT / "auction/examples/demo.toml", "--bidders", 4, "--record", record, **site)
        succeeds("backup", backup, **site)


if __name__ == "__main__":
    store(*sys.argv[1:])
