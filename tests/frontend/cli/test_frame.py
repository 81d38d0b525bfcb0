import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from auction.errors import BadInput, Fault, Refusal
from frontend.cli import main
from frontend.cli.output import print_table
from wdp_core.errors import Cancelled, TooLarge


def run_command(run):
    return main(["extra"], [SimpleNamespace(NAME="extra", HELP="one more", add_arguments=lambda _: None, run=run)])


def test_a_commands_status_is_passed_on():
    assert run_command(lambda _: 1) == 1


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (BadInput("f", [Fault("row 1", "bad"), Fault("", "worse")]), 2, "f: row 1: bad\nf: worse\n"),
        (Refusal("No."), 2, "bandclock: No.\n"),
        (TooLarge("Too many."), 2, "bandclock: Too many.\n"),
        (PermissionError(13, "Permission denied", "out.json"), 2, "out.json: Permission denied\n"),
        (Cancelled(), 130, "bandclock: cancelled\n"),
        (KeyboardInterrupt(), 130, "bandclock: cancelled\n"),
    ],
)
def test_errors_become_a_message_and_a_status(capsys, error, status, message):
    def fail(_args):
        raise error

    assert run_command(fail) == status
    assert capsys.readouterr() == ("", message)


@pytest.mark.parametrize(("argv", "status"), [([], 2), (["nonsense"], 2), (["solve"], 2), (["--help"], 0)])
def test_usage(capsys, argv, status):
    assert main(argv) == status
    assert "usage: bandclock" in "".join(capsys.readouterr())


def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    program = "import sys, frontend.cli; sys.exit(frontend.cli.main(['--help']))"
    environment = os.environ | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run([sys.executable, "-c", program], stdout=writing, stderr=subprocess.PIPE, env=environment)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_tables_line_up(capsys):
    print_table(["Name", "Bid", "Share"], [["通信", 1_250_000, "5%"], ["Bidder A", None, "100%"]], right=[2])
    assert capsys.readouterr().out.splitlines() == [
        "Name            Bid  Share",
        "--------  ---------  -----",
        "通信      1,250,000     5%",
        "Bidder A              100%",
    ]
