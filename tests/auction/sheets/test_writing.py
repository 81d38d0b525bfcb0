import csv
import io
from pathlib import Path

import openpyxl
import pytest

from auction.errors import Refusal
from auction.sheets import INFORMATIVE_COLUMNS, write_csv, write_xlsx
from tests.auction.sheets.samples import BIDS, HEADER, read

COLUMNS = HEADER.strip().split(",")
NAMES = ["=SUM(A1)", "+1", "-x", "@y", "'=z", "'tis", "a;=b", "<b>&amp;", 'say "x", y', "_x0041_", "007", "通信"]


@pytest.mark.parametrize("name", ["stored.csv", "stored.xlsx"])
def test_stored_files_still_read(name):
    assert read(Path(__file__).with_name(name).read_bytes()) == BIDS


def test_csv_is_written_as_stored():
    rows = [
        ["Bidder A", 1_250_000, 2, 0, 1, 0, None, 3, "=first choice"],
        ["Télécom, B", 20_000, 0, 3, 0, 0, 30_000, 3, ""],
    ]
    assert write_csv([*COLUMNS, *INFORMATIVE_COLUMNS], rows) == Path(__file__).with_name("stored.csv").read_bytes()


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_what_is_written_reads_back(write):
    bids = [(name, (1, n % 3, 0), 10**15 - n) for n, name in enumerate(NAMES)]
    assert read(write(COLUMNS, ([name, amount, *package] for name, package, amount in bids))) == bids


def test_no_csv_cell_is_a_formula_but_negative_numbers_stay_numbers():
    text = write_csv(["=a"], [["\t=b"], [" @c"], ["d;+e"], [-5], [10**18 + 1]]).decode("utf-8-sig")
    assert [cell for (cell,) in csv.reader(io.StringIO(text))] == [
        "'=a",
        "'\t=b",
        "' @c",
        "d;'+e",
        "-5",
        str(10**18 + 1),
    ]


def test_another_reader_finds_text_and_exact_numbers_in_the_workbook():
    values = ["=SUM(A1)", "#N/A", 10**15 - 1, 10**15, 10**18 + 1, -5, "bell\x07"]
    sheet = openpyxl.load_workbook(io.BytesIO(write_xlsx(["=head"], [[value] for value in values]))).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [
        *(("=head", "s"), ("=SUM(A1)", "s"), ("#N/A", "s"), (10**15 - 1, "n"), (10**15, "n")),
        *((str(10**18 + 1), "s"), (-5, "n"), ("bell_x0007_", "s")),
    ]
    assert sheet.column_dimensions["A"].width > len(f"{10**15:,}")


def test_text_too_long_for_a_cell_is_not_cut():
    with pytest.raises(Refusal, match="does not fit in an Excel cell"):
        write_xlsx(["note"], [["x" * 32_768]])
