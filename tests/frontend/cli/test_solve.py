import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from auction.sheets import write_xlsx
from frontend.cli import main
from frontend.cli._progress import watching
from wdp_core.errors import Cancelled
from wdp_core.problem import Settings

AWARD = """
name = "Two regions"
category = [{id = "North", supply = 1, reserve = 100}, {id = "South", supply = 1, reserve = 100}]
"""
HEADER = ["bidder", "amount", "North", "South"]
# P and Q must together outbid R's 1,001, and share equally the 701 by which their Vickrey prices fall short.
ROWS = [["P", 700, 1, 0], ["P", 900, 1, 0], ["Qé", 802, 0, 1], ["R", 1_001, 1, 1]]


@pytest.fixture
def files(tmp_path):
    def write(rows=ROWS):
        (tmp_path / "award.toml").write_text(AWARD)
        lines = [",".join(map(str, row)) for row in [HEADER, *rows]]
        (tmp_path / "bids.csv").write_text("\n".join(lines), encoding="utf-8")
        return ["solve", str(tmp_path / "award.toml"), str(tmp_path / "bids.csv")]

    return write


def solved(capsys, argv):
    assert main([*argv, "--json"]) == 0
    out, err = capsys.readouterr()
    assert not err
    return json.loads(out)


def test_the_json_format(files, capsys):
    keys = ["bidder", "package", "bid", "reserve", "vickrey_price", "exact_price", "base_price"]
    winners = [["P", {"North": 1}, 900, 100, 199, "1099/2", 550], ["Qé", {"South": 1}, 802, 100, 101, "903/2", 452]]
    assert solved(capsys, [*files(), "--engine", "dp"]) == {
        "total_bid": 1_702,
        "currency": "GBP",
        "engine": "dp",
        "winners": [dict(zip(keys, winner, strict=True)) for winner in winners],
    }


def test_winners_only_from_a_workbook(files, capsys):
    argv = files()
    Path(argv[2]).write_bytes(write_xlsx(HEADER, ROWS))
    assert solved(capsys, [*argv, "--winners-only", "--threads", "1", "--memory-mb", "64"])["winners"] == [
        {"bidder": "P", "package": {"North": 1}, "bid": 900},
        {"bidder": "Qé", "package": {"South": 1}, "bid": 802},
    ]


def test_the_table_for_people(files, capsys):
    assert main(files()) == 0
    assert capsys.readouterr().out.splitlines()[:7] == [
        "Two regions",
        "",
        "Winner    Bid  Vickrey price  Base price  Package",
        "------  -----  -------------  ----------  ---------",
        "P         900            199         550  1 × North",
        "Qé        802            101         452  1 × South",
        "Total   1,702            300       1,002",
    ]


def test_no_bids_means_no_winners(files, capsys):
    assert solved(capsys, files([]))["total_bid"] == 0
    assert main(files([])) == 0
    assert "There are no winners." in capsys.readouterr().out


def test_the_seed_breaks_ties(files, capsys):
    argv = files([["P", 500, 1, 0], ["Q", 500, 1, 0]])
    assert {solved(capsys, [*argv, "--seed", seed])["winners"][0]["bidder"] for seed in "abcdefgh"} == {"P", "Q"}


def test_bad_bids_are_named_by_file_and_row(files, capsys):
    argv = files([["P", 99, 1, 0], ["P", 900, 2, 0]])
    assert main(argv) == 2
    out, err = capsys.readouterr()
    below, misfit = err.splitlines()
    assert not out
    assert below == f"{argv[2]}: row 2: the amount 99 is below the package's reserve of 100"
    assert misfit.startswith(f"{argv[2]}: row 3: the package 2 × North does not fit. ")


@pytest.mark.parametrize("option", ["--threads=0", "--memory-mb=x", "--engine=best", "--seed=\udcff", "--encoding=x"])
def test_bad_options(files, capsys, option):
    assert main([*files(), option]) == 2
    assert option[2:].split("=")[0] in capsys.readouterr().err


def test_on_a_plain_terminal_progress_shows_and_django_stays_unloaded(files):
    terminal, its_end = os.openpty()
    program = "import sys, deploy.main; sys.exit(deploy.main.main() or 'django' in sys.modules)"
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [sys.executable, "-c", program, *files()], stdout=subprocess.PIPE, stderr=its_end, env=environment
    )
    shown = os.read(terminal, 1 << 16).split(b"\r\x1b[K")
    os.close(terminal)
    os.close(its_end)
    assert done.returncode == 0
    assert b"Q\\xe9" in done.stdout
    assert any(shown)
    assert not shown[-1]


def test_ctrl_c_asks_the_engine_to_stop():
    before = signal.getsignal(signal.SIGINT)
    with pytest.raises(Cancelled), watching(Settings()) as settings:
        assert not settings.cancelled()
        signal.raise_signal(signal.SIGINT)
        assert settings.cancelled()
    assert signal.getsignal(signal.SIGINT) is before


def test_the_explanation_as_json(files, capsys):
    explanation = solved(capsys, [*files(), "--explain"])["explanation"]
    rival = {"bidder": "R", "package": {"North": 1, "South": 1}, "bid": 1_001}
    assert explanation["winners"][0] == {
        "bidder": "P",
        "vickrey_price": 199,
        "rival_bids": [rival],
        "coalitions": [{"winners": ["P", "Qé"], "opportunity_cost": 1_001, "rival_bids": [rival]}],
        "at_reserve": False,
    }
    assert explanation["losers"] == [{"bidder": "R", "nearest_bid": rival, "shortfall": 701, "alongside": []}]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (ROWS, "P pays 550: a share for coalition 1, rounded up.\nIts Vickrey price is 199. Without it, these bids"),
        (ROWS, "Coalition 1: P and Qé must pay 1,001 together."),
        (ROWS, "R      1,001       701"),
        (
            ROWS[:1],
            "P pays 100: the reserve of its package.\nIts Vickrey price is 0. Without it, nothing would be sold.",
        ),
        (ROWS[1::2], "R pays 900: its Vickrey price.\nWithout it, these bids would win:"),
    ],
)
def test_the_explanation_for_people(files, capsys, rows, expected):
    assert main([*files(rows), "--explain"]) == 0
    assert expected in capsys.readouterr().out
