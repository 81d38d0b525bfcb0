from dataclasses import replace
from datetime import UTC, datetime, timedelta
from fractions import Fraction

import pytest

from auction.award_file import parse_award
from auction.examples import example_text
from frontend.templatetags.figures import duration, mhz, money, when


def plain(text):
    return text.replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize(
    ("amount", "currency", "text"),
    [
        (0, "GBP", "£0"),
        (10**15 - 1, "EUR", "€999,999,999,999,999"),
        (-1_250_000, "CHF", "−CHF 1,250,000"),
        (Fraction(3 * 10**15 - 1, 3), "USD", "$999,999,999,999,999.67"),
        (None, "GBP", "–"),
    ],
)
def test_money(amount, currency, text):
    assert plain(money(amount, currency)) == text


def test_money_is_never_a_float():
    with pytest.raises(TypeError):
        money(1.5, "GBP")


@pytest.mark.parametrize(("khz", "text"), [(0, "0"), (25, "0.025"), (700_000, "700"), (1_452_500, "1,452.5")])
def test_mhz(khz, text):
    assert plain(mhz(khz)) == f"{text} MHz"


def test_the_hour_that_repeats_is_told_apart():
    award = replace(parse_award(example_text("demo")), timezone="Europe/London")
    first = datetime(2030, 10, 27, 0, 30, tzinfo=UTC)
    assert plain(when(first, award)) == "27 October 2030, 01:30:00 BST"
    assert plain(when(first + timedelta(hours=1), award)) == "27 October 2030, 01:30:00 GMT"


def test_duration():
    assert [duration(0), duration(61), duration(timedelta(hours=50))] == [
        "0 seconds",
        "1 minute 1 second",
        "2 days 2 hours",
    ]
