import pytest

from auction.errors import Refusal
from auction.sheets import parse_amount
from tests.auction.sheets.samples import HEADER, faults, read


@pytest.mark.parametrize(
    "text",
    [
        *("1250000", " 1250000 ", "£1,250,000", "£ 1,250,000.00", "1 250 000", "1\xa0250\u202f000", "1.250.000"),
        *("1250000.00", "1250000,0", "1.250.000,00", "1'250'000.-", "1’250’000", "12,50,000", "GBP 1250000"),
        *("1250000 gbp", "'1250000", "+1250000", "１２５００００", "\u200e1250000"),
    ],
)
def test_ways_to_write_an_amount(text):
    assert parse_amount(text, currency="GBP") == 1_250_000


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "missing"),
        ("1.25E+06", "scientific notation"),
        ("1e6", "scientific notation"),
        ("####", "too narrow"),
        ("#DIV/0!", "spreadsheet's error"),
        ("1250000.50", "fraction of a unit"),
        ("0,250", "fraction of a unit"),
        (".5", "fraction of a unit"),
        ("1.250", "ambiguous"),
        ("250,00", "ambiguous"),
        ("1250,000", "ambiguous"),
        ("1,250.000", "ambiguous"),
        ("1,250,00", "uneven groups"),
        ("1 25 000", "uneven groups"),
        ("1,2500,000", "uneven groups"),
        ("-5", "negative"),
        ("5-", "negative"),
        ("£-5", "negative"),
        ("(5)", "negative"),
        ("€5", "another currency; this award is in GBP"),
        ("5 USD", "another currency"),
        ("£5m", '"m" beside its figures'),
        ("5%", '"%" beside its figures'),
        ("500²", '"²" beside its figures'),
        ("1_000", "not an amount"),
        ("NaN", "not an amount"),
        ("1000000000000001", "above the greatest amount"),
        ("9" * 5_000, "too long"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_ambiguous_or_lossy_is_refused(text, cause):
    with pytest.raises(Refusal, match=cause):
        parse_amount(text, currency="GBP")


def test_the_ends_of_the_range_and_other_currencies():
    assert [parse_amount(text) for text in ("0", "20,000", "€5", "1,000,000,000,000,000")] == [0, 20_000, 5, 10**15]
    assert parse_amount("Rs. 5,00,000", currency="INR") == parse_amount("500 000 kr.", currency="DKK") == 500_000


def sheet(delimiter, amounts):
    return (
        (HEADER + "".join(f"P,{n},1,0,0\n" for n in "@" * len(amounts)))
        .replace(",", delimiter)
        .replace("@", '"{}"')
        .format(*amounts)
    )


@pytest.mark.parametrize(
    ("delimiter", "amounts", "first"),
    [
        (",", ["20,000"], 20_000),
        (";", ["£20,000"], 20_000),
        (";", ["20,000", "1,250,000"], 20_000),
        (";", ["20.000", "1.250.000"], 20_000),
        ("\t", ["20.000", "500,00"], 20_000),
        (";", ["20,00"], 20),
        (",", ["20.00"], 20),
    ],
)
def test_the_other_amounts_tell_what_one_mark_means(delimiter, amounts, first):
    assert read(sheet(delimiter, amounts))[0][2] == first


@pytest.mark.parametrize(
    ("delimiter", "amounts"),
    [
        (",", ["20.000"]),
        (";", ["20.000"]),
        (";", ["20,000"]),
        (",", ["20,000", "1.250.000"]),
        (",", ["20,00", "1,250,000"]),
        (",", ["20,00", "30,000"]),
        (",", ["20.000", "1,250,000", "1.250.000"]),
    ],
)
def test_one_mark_is_refused_when_the_file_does_not_tell(delimiter, amounts):
    assert "is ambiguous" in faults(sheet(delimiter, amounts))[0]
