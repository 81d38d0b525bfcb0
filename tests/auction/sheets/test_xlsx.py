import io
import random
import zipfile

import openpyxl
import pytest

from auction.errors import BadInput
from tests.auction.sheets.samples import BIDS, archive, faults, read, text_cell, workbook

TABLE = [["Bidder", "amount ", "A", 700, 2.6], ["Bidder A", 1.25e6, 2, None, "1"], [], ["Télécom, B", "£20,000", 0, 3]]
ONE = "<c><v>1</v></c>"


def saved(hidden=(), **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_amount(cell, **options):
    return workbook(f"<row>{text_cell('P')}{cell}{ONE}</row>", **options)


def test_titles_margins_and_numeric_headings():
    assert read(saved(Bids=[["Our bids"], [], *([None, *row] for row in TABLE)])) == BIDS


def test_the_one_visible_sheet_with_bids_is_read():
    assert read(saved(Notes=[["Amount", "in pounds"], ["x"]], Old=TABLE[:2], Bids=TABLE, hidden=["Old"])) == BIDS
    assert faults(saved(Old=TABLE, New=TABLE)) == [
        'several sheets look like lists of bids ("Old", "New"); keep just one'
    ]
    assert faults(saved(Bids=[*TABLE, ["P", 0.5, 1]]))[0].startswith('sheet "Bids", row 5, column "amount"')


def test_an_uncalculated_formula_is_not_taken_for_no_lots():
    (fault,) = faults(saved(Bids=[*TABLE, ["P", 5, 1, "=1+1"]]))
    assert 'row 5, column "700": the cell holds a formula with no saved value' in fault


@pytest.mark.parametrize(
    ("cell", "amount"),
    [
        ("<c><v>1.25E+6</v></c>", 1_250_000),
        ("<c><v>1E+15</v></c>", 10**15),
        ("<c><v>999999999999999</v></c>", 10**15 - 1),
        ("<c><f>100*1.1</f><v>110.00000000000001</v></c>", 110),
        ('<c s="1"><v>5</v></c>', 5),
        ('<c t="s"><v>0</v></c>', 1_200),
        ('<x:c t="str"><x:f>A1</x:f><x:v>7</x:v></x:c>', 7),
    ],
)
def test_cells_that_hold_an_amount(cell, amount):
    strings = "<si><r><t>1,</t></r><r><t>2_x0030_0</t></r><rPh><t>9</t></rPh></si>"
    assert read(with_amount(cell, strings=strings, formats=["[$£-809]#,##0;[Red]0"])) == [("P", (1, 0, 0), amount)]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("<c><v>1.234</v></c>", "fraction of a unit"),
        ("<c><v>999999999999999.5</v></c>", "fraction of a unit"),
        ("<c><v>9007199254740993</v></c>", "loses digits"),
        ("<c><v>NaN</v></c>", "loses digits"),
        ("<c><v>-5</v></c>", "negative"),
        ("<c><f>A1</f></c>", "no saved value"),
        ('<c t="b"><v>1</v></c>', "TRUE or FALSE"),
        ('<c t="e"><v>#N/A</v></c>', 'the error "#N/A"'),
        ('<c s="1"><v>46000</v></c>', "a date"),
        ('<c s="2"><v>5</v></c>', "another currency"),
    ],
)
def test_cells_that_do_not(cell, cause):
    (fault,) = faults(with_amount(cell, formats=["dd/mm/yyyy", '#,##0 "€"']))
    assert fault.startswith('row 2, column "amount"')
    assert cause in fault


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: workbook(" " * 50_000_000), "above the limit of 50 MB"),
        (lambda: workbook("", prolog='<!DOCTYPE w [<!ENTITY a "aa">]>'), "damaged"),
        (lambda: workbook("<a/>" * 5_000_001), "too many cells"),
        (lambda: workbook("<a>" * 100 + "</a>" * 100), "damaged"),
        (lambda: workbook(f'<row a="{"x" * 2_000_000}"/>'), "damaged"),
        (lambda: workbook('<row><c r="XFD2"><v>1</v></c></row>'), "far beyond the table"),
        (lambda: workbook(f'<row r="99999999">{ONE}</row>'), "damaged"),
        (lambda: with_amount('<c t="s"><v>3</v></c>'), "damaged"),
        (lambda: with_amount('<c t="s"><v>-1</v></c>', strings="<si><t>5</t></si>"), "broken reference"),
        (lambda: with_amount(ONE)[:-30], "damaged"),
        (lambda: archive({"a": "x"}, zipfile.ZIP_BZIP2), "damaged"),
        (lambda: archive(dict.fromkeys(map(str, range(5_001)), ""), zipfile.ZIP_STORED), "more than 5,000 parts"),
        (lambda: archive({"content.xml": "<a/>"}), "not an Excel workbook"),
        (lambda: saved(Notes=[["nothing"]]), "there is no header"),
    ],
)
def test_workbooks_past_the_limits_or_damaged(make, cause):
    (fault,) = faults(make())
    assert cause in fault


def test_a_changed_byte_never_gives_other_bids_or_a_crash():
    data, chance = with_amount("<c><v>125</v></c>"), random.Random(1)
    for _ in range(500):
        changed = bytearray(data)
        changed[chance.randrange(len(data))] = chance.randrange(256)
        try:
            bids = read(bytes(changed))
        except BadInput:
            continue
        assert bids == [("P", (1, 0, 0), 125)]
