import csv
import io
import re

import pytest

from auction.award_file import parse_award
from auction.sheets import bid_checker, read_bids
from tests.auction.sheets.samples import AWARD, BIDS, HEADER, faults, read

BODY = 'Bidder A,1250000,2,0,1\n"Télécom, B",20000,0,3,0\n'


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_any_delimiter_encoding_and_line_ending(delimiter, encoding, newline):
    file = io.StringIO()
    rows = csv.reader((HEADER + BODY.replace("1250000", '"£1,250,000"')).splitlines())
    csv.writer(file, delimiter=delimiter, lineterminator=newline).writerows(rows)
    assert read(file.getvalue().encode(encoding)) == BIDS


@pytest.mark.parametrize(
    "text",
    [
        HEADER + BODY.strip(),
        HEADER + BODY + "\x1a",
        "sep=:\nbidder:amount:A:700:2.60\nBidder A:1250000:2:0:1\nTélécom, B:20000:0:3:0",
        '"Final" bids; amount in pounds\n"open\nBidder,all,,,\n\nSupply,,4,4,4\n'
        + HEADER
        + "\n  \n,,,,\n"
        + BODY
        + ",,,,\n",
        ' 2,6 ; a ;700.0;"Amount\n(GBP)";BIDDER\n1;2;;1250000; Bidder  A \n-;;3,00;20000;Te\u0301le\u0301com, B',
        HEADER + 'Bidder A, 1250000, 2, 0, 1\n "Télécom, B" , "20000" ,0,3,0',
        HEADER + 'Bidder A,1250000,2,,1\n"Télécom, B",20000,,3',
        (HEADER + BODY).replace("\n", ",,\n"),
        HEADER + BODY.replace("\n", "\n\ufeff" + HEADER, 1),
        HEADER + BODY + "Bidder C,0,0,0,0",
        "note,"
        + HEADER.replace("\n", ",Cap,floor,points\n")
        + '"two\nlines",'
        + BODY.replace("\n", ",none\n,")
        + "\nend",
    ],
)
def test_forms_that_say_the_same(text):
    assert read(text) == BIDS


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (" \n", "the file is empty"),
        (BODY, "there is no header"),
        ("bidder,amount,A,700\n", 'row 1: the header has no column for "2.60"'),
        (
            "bidder,amout,A,700,2.60\n",
            'row 1, column B: "amout" is not a column of this award\'s bids; did you mean "am',
        ),
        ("bidder,amount (EUR),A,700,2.60\n", 'row 1, column B: "amount (EUR)" is not a column'),
        ("bidder,amount,A,700,2.60,a\n", 'row 1, column F: "a" repeats the heading of column C'),
        ("," + HEADER + "0,P,5,1,0,0", 'row 2, column A: "0" is in a column with no heading'),
        (HEADER + "P,1,250,000,1,0,0", 'row 2, column F: "0" is in a column with no heading; an amount or a name with'),
        (HEADER + "P,20,000,,1,", 'row 2, column "A": "000" is not a number of lots'),
        (HEADER + "P,5,1,0", "row 2: the row has 4 of the header's 5 cells"),
        (HEADER + "P,5,1.5,0,0", 'row 2, column "A": "1.5" is not a number of lots'),
        (HEADER + "P,5,1.000,0,0", 'row 2, column "A": "1.000" is not a number of lots'),
        (HEADER + "P,5,0,0,-1", 'row 2, column "2.60": "-1" is not a number of lots'),
        (HEADER + "P,5,99999,0,0", 'row 2, column "A": "99999" is more lots than any category has'),
        (HEADER + "P,,1,0,0", 'row 2, column "amount": the amount is missing'),
        (HEADER + "P,5,0,0,0", "row 2: the row offers 5 for no lots"),
        (HEADER + ",5,1,0,0", 'row 2, column "bidder": the bidder is missing'),
        (HEADER + "#REF!,5,1,0,0", 'row 2, column "bidder": the cell holds the error'),
        (HEADER + "P\x1b,5,1,0,0", 'row 2, column "bidder": "P\\x1b" has the control character U+001B'),
        (HEADER + "P" * 201 + ",5,1,0,0", 'row 2, column "bidder": a bidder\'s name may have at most 200'),
        (HEADER + "P,5,1,0,0\np,6,1,0,0", 'row 3, column "bidder": "p" may or may not be the bidder "P"'),
        (HEADER + "P,5,1,0,0\nP\u200d,6,1,0,0", 'row 3, column "bidder": "P\\u200d" may or may not be the bidder'),
        (HEADER + BODY + "Total,1270000,2,3,1", "row 4: this looks like a total"),
        ("P,5,1,0,0\n" + HEADER, "row 1: this looks like a bid, but stands above the header in row 2"),
        (HEADER + 'P,5,1,0,0\n"Q,5,1,0,0\nR,5,1,0,0', "row 3: a quotation mark"),
        (HEADER.strip() + ',note\nP,5,1,0,0,"\nP,6,2,0,0,"\n', "row 2: a quotation mark"),
        (HEADER + "," * 250_001, "row 2: the line is longer than"),
        (HEADER + "\n" * 1_048_576, "the file has more than 1,048,576 lines"),
        (
            HEADER + "".join(f"P{n},5,1,0,0\n" for n in range(1_001)),
            'row 1002, column "bidder": a file may have at most',
        ),
    ],
    ids=lambda value: ascii(value[-45:]),
)
def test_refusals(text, fault):
    assert faults(text)[0].startswith(fault)


def test_all_faults_come_at_once_with_the_callers_own():
    award = parse_award('rules.price_unit = 10\ncategory = [{id = "A", supply = 2, reserve = 100}]')
    text = "Title\nbidder,amount,A,Z\n\nP,1.25E+06,x\nP,300,3\nP,195,2\nP,200,2\n"
    assert [re.split(r"[;.] ", fault)[0] for fault in faults(text, award, check=bid_checker(award))] == [
        'row 2, column D: "Z" is not a column of this award\'s bids',
        'row 4, column "A": "x" is not a number of lots',
        'row 4, column "amount": "1.25E+06" is in scientific notation, which may have lost digits',
        "row 5: the package 3 × A does not fit",
        "row 6: the amount 195 is below the package's reserve of 200",
        "row 6: the amount 195 is not a multiple of the price unit, 10",
    ]


def test_lots_that_fit_in_other_packages_must_still_fit_together():
    text = 'category = [{id = "A", supply = 2}, {id = "B", supply = 2}]\nlimit = [{weights = {A = 1, B = 1}, max = 3}]'
    award = parse_award(text)
    found = faults("bidder,amount,A,B\nP,1,2,0\nP,1,0,2\nP,1,2,2", award, check=bid_checker(award))
    assert [fault[:5] for fault in found] == ["row 4"]


def test_rows_keep_their_numbers_and_order():
    rows = read_bids(("Title\n\n" + HEADER + "P,6,1,0,0\n\nP,5,1,0,0").encode(), "f", AWARD)
    assert [(row.row, row.amount) for row in rows] == [(4, 6), (6, 5)]


def test_one_bidders_list_needs_no_bidder_column_but_may_not_name_another():
    assert read("amount,A,700,2.60\n5,1,0,0", bidder="P") == [("P", (1, 0, 0), 5)]
    assert read(HEADER + "p,5,1,0,0\n,6,2,0,0", bidder="P") == [("P", (1, 0, 0), 5), ("P", (2, 0, 0), 6)]
    assert 'this row is for "Q"' in faults(HEADER + "Q,5,1,0,0", bidder="P")[0]


def test_a_category_may_have_the_name_of_an_informative_column():
    award = parse_award('category = [{id = "Cap", supply = 2}]')
    assert read("bidder,amount,cap,note\nP,5,2,x", award) == [("P", (2,), 5)]
    assert "repeats the heading" in faults("bidder,amount,Cap,cap\nP,5,2,1", award)[0]


def test_the_limit_on_bids_is_exact(monkeypatch):
    monkeypatch.setattr("auction.sheets._bids.MAX_BIDS", 3)
    assert len(read(HEADER + "P,5,1,0,0\n \n" * 3)) == 3
    assert faults(HEADER + "P,5,1,0,0\n" * 4) == ["row 5: a file may have at most 3 bids"]


def test_a_flood_of_faults_is_cut_short():
    found = faults(HEADER + "P,5,x,x,x\n" * 4_000)
    assert (len(found), found[-1]) == (10_001, "checking stopped after 10,000 faults")
