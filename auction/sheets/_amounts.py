"""Amounts of money as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from auction._input import folded, quoted
from auction.errors import Refusal
from wdp_core.problem import MAX_AMOUNT

_SIGNS = {
    "AUD": "$ a$ au$",
    "BRL": "r$",
    "CAD": "$ c$ ca$",
    "CHF": "fr fr. sfr sfr.",
    "CNY": "¥ 元",
    "CZK": "kč",
    "DKK": "kr kr.",
    "EUR": "€",
    "GBP": "£",
    "HKD": "$ hk$",
    "HUF": "ft",
    "ILS": "₪",
    "INR": "₹ rs rs.",
    "JPY": "¥ 円",
    "KRW": "₩",
    "MXN": "$ mx$",
    "NGN": "₦",
    "NOK": "kr kr.",
    "NZD": "$ nz$",
    "PLN": "zł",
    "RON": "lei",
    "SEK": "kr kr.",
    "SGD": "$ s$",
    "THB": "฿",
    "TRY": "₺ tl",
    "UAH": "₴ грн",
    "USD": "$ us$",
    "ZAR": "r",
}
_ALL_SIGNS = {sign for code, signs in _SIGNS.items() for sign in (code.lower(), *signs.split())}
_PARTS = re.compile(r"(?P<before>\D*?) ?(?P<figures>[.,]?\d(?:[\d., ']*\d)?)(?:[.,][-–]?)? ?(?P<after>\D*)", re.ASCII)
_FIGURES = re.compile(
    r"(?P<whole>\d*|[1-9]\d{0,2}(?P<group>[., '])(?:\d{3}(?P=group))*\d{3}|[1-9]\d?(?:,\d\d)+,\d{3})"
    r"(?:(?P<point>[.,])(?P<decimals>\d+))?"
)
_USUAL = re.compile(r"(?P<sign>[£€$]?)(?P<figures>[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?:(?P=mark)\d{3}){0,3})", re.ASCII)
"""What a spreadsheet's currency format gives, which a long file needs read quickly."""
_ONE_MARK = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,])(?P<rest>\d{1,3})")
_SHOWS_GROUPING = {
    ",": re.compile(r"\d,\d{3},\d|\d\.\d\d?(?![\d,.])|[£$] ?\d+,\d{3}"),
    ".": re.compile(r"\d\.\d{3}\.\d|\d,\d\d?(?![\d,.])|\d\.\d{3}\s?€"),
}
_LONGEST = 60


def parse_amount(text: str, *, currency: str | None = None) -> int:
    """A typed amount, such as `£1,250,000`. A currency sign must be that of `currency`, when it is given."""
    return read_amount(text, currency, grouping=",")


def grouping_of(amounts: Iterable[str], *, presumed: str | None) -> str | None:
    """The mark that a file's amounts show to stand between thousands, or None when they disagree."""
    text = "\n".join(amount for amount in amounts if len(amount) <= _LONGEST and not amount.isdigit())
    shown = [mark for mark, evidence in _SHOWS_GROUPING.items() if evidence.search(text)]
    return presumed if not shown else shown[0] if len(shown) == 1 else None


@lru_cache(maxsize=64)
def is_sign_of(sign: str, currency: str | None) -> bool:
    if currency is None:
        return folded(sign) in _ALL_SIGNS
    return folded(sign) in (folded(currency), *_SIGNS.get(currency.upper(), "").split())


def read_amount(text: str, currency: str | None, grouping: str | None) -> int:
    """`grouping` settles what `1,250` and `1.250` mean."""
    if len(text) < 16 and text.isascii() and text.isdigit():
        return int(text)
    usual = _USUAL.fullmatch(text)
    if usual and usual["mark"] == grouping and (not usual["sign"] or is_sign_of(usual["sign"], currency)):
        return int(usual["figures"].replace(usual["mark"], ""))
    if not text.strip():
        raise Refusal("the amount is missing")
    try:
        amount = _whole_number(_figures(text.strip(), currency), grouping)
    except ValueError as error:
        raise Refusal(f"{quoted(text.strip())} {error}") from None
    if amount > MAX_AMOUNT:
        raise Refusal(f"{amount:,} is above the greatest amount allowed, {MAX_AMOUNT:,}")
    return amount


def _figures(text: str, currency: str | None) -> str:
    """The digits and marks, once any currency sign is checked and taken off."""
    if len(text) > _LONGEST:
        raise ValueError("is too long for an amount")
    text = " ".join(text.replace("’", "'").split()).removeprefix("'").removeprefix("+")
    if not text.isascii():
        # Not NFKC, which would turn a footnote's ² into one more digit.
        text = "".join(str(unicodedata.decimal(c, c)) for c in text if unicodedata.category(c) != "Cf")
    if text.startswith("#") and text.endswith("!"):
        raise ValueError("is a spreadsheet's error, not an amount")
    parts = _PARTS.fullmatch(text)
    if parts is None:
        if re.search(r"\d[eE][+-]?\d", text):
            raise ValueError("is in scientific notation, which may have lost digits; write the amount in full")
        if set(text) == {"#"}:
            raise ValueError("comes from a column too narrow to show the amount; widen it and save again")
        raise ValueError("is not an amount; write a whole number, such as 1250000")
    for sign in filter(None, (parts["before"], parts["after"])):
        if is_sign_of(sign, currency):
            continue
        if re.search(r"[-−–]", sign) or (text[0], text[-1]) == ("(", ")"):
            raise ValueError("is negative")
        if is_sign_of(sign, None):
            raise ValueError(f"is in another currency; this award is in {currency}")
        raise ValueError(f"has {quoted(sign)} beside its figures; write the amount in full, such as 1250000")
    return parts["figures"]


def _whole_number(figures: str, grouping: str | None) -> int:
    if short := _ONE_MARK.fullmatch(figures):
        mark, rest = short["mark"], short["rest"]
        if len(rest) == 3 and mark == grouping:
            return int(figures.replace(mark, ""))
        # With fewer than three digits after the mark of thousands, one may have been left out.
        if len(rest) == 3 or (not int(rest) and grouping in (mark, None)):
            raise ValueError(f'is ambiguous: "{mark}" may mark thousands or decimals; write it in digits alone')
    number = _FIGURES.fullmatch(figures)
    if number is None or (number["point"] and number["point"] in number["whole"]):
        raise ValueError("has its digits in uneven groups; write it in digits alone")
    decimals = number["decimals"] or ""
    if decimals.strip("0"):
        raise ValueError("has a fraction of a unit; amounts are whole numbers")
    if len(decimals) == 3:
        raise ValueError(f'is ambiguous: "{number["point"]}" may mark thousands or decimals; write it in digits alone')
    return int(re.sub(r"\D", "", number["whole"]) or 0)
