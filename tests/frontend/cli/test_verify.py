import json
import subprocess
import sys

import pytest

from frontend.cli import main
from tests.frontend.verifier.forging import STORED, Forgery


@pytest.fixture
def verify(capsys):
    def run(*arguments):
        status = main(["verify", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


def written(path, value):
    path.write_bytes(value if isinstance(value, bytes) else json.dumps(value).encode())
    return path


def test_it_prints_a_line_for_each_check_and_loads_no_server_code():
    script = (
        "import sys; from frontend.cli import main; status = main(sys.argv[1:]); "
        "sys.exit(status or sorted({'django', 'celery', 'psycopg', 'redis'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script, "verify", STORED], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert sum(line.startswith("ok ") for line in done.stdout.splitlines()) == 17
    assert done.stdout.endswith("Verified: the licences and their prices follow from the bids.\n")


def test_receipts_heads_and_the_key_are_checked(verify, tmp_path):
    f = Forgery()
    first, second = (written(tmp_path / f"{n}.json", f.receipt(f.all("bid.confirmed")[n])) for n in (0, 1))
    record, heads = (
        written(tmp_path / "record.json", f.record()),
        written(tmp_path / "heads.json", {"heads": f.heads()}),
    )
    evidence = ["--receipt", first, "--receipt", second, "--head", heads, "--public-key", f.public_key]
    status, out, _ = verify(record, *evidence, "--independent", "--json")
    report = json.loads(out)
    assert (status, report["ok"], report["finished"], report["independent"]) == (0, True, True, True)
    assert {check["name"]: check["detail"] for check in report["checks"]}["receipts"] == "2 receipts"
    status, out, _ = verify(STORED, *evidence)
    assert (status, out.count("FAILED")) == (1, 3)


def test_an_earlier_download_pins_the_log_so_far(verify, tmp_path):
    f = Forgery()
    honest = written(tmp_path / "honest.json", f.record())
    f.first("announcement.made")["data"]["text"] = "Round 1 is at dawn."
    rewritten = written(tmp_path / "rewritten.json", f.record())
    assert [verify(record, "--head", honest)[0] for record in (honest, rewritten)] == [0, 1]


def test_a_failure_names_the_entry_and_cannot_steer_the_terminal(verify, tmp_path):
    f = Forgery()
    f.first("message.sent")["kind"] = "\x1b[2J"
    status, out, _ = verify(written(tmp_path / "record.json", f.record()))
    assert (status, "\x1b" in out) == (1, False)
    assert f"NOT VERIFIED. The first wrong entry is number {f.number_of(f.first(chr(27) + '[2J'))}." in out


def test_bad_input_is_status_2(verify, tmp_path):
    for arguments, words in (
        ([tmp_path / "none.json"], "none.json: No such file"),
        ([written(tmp_path / "cut.json", b'{"format":')], "cut.json: line 1, column 11"),
        ([STORED, "--receipt", STORED], "this is not a receipt"),
        ([STORED, "--head", written(tmp_path / "empty.json", [])], "this is not a head"),
        ([STORED, "--public-key", "abc"], "64 hexadecimal digits"),
    ):
        status, out, error = verify(*arguments)
        assert (status, out) == (2, "")
        assert words in error
