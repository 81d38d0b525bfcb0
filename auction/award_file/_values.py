"""The kinds of value that an award's keys take, each with a refusal in plain words."""

import unicodedata
import zoneinfo
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from pydantic import AfterValidator, PlainValidator

from auction._input import MAX_LOTS, MAX_NAME_LENGTH, hidden_character, quoted, suggestion
from wdp_core.problem import MAX_AMOUNT

MAX_WEIGHT = 10**9
MAX_MHZ = 3_000_000
"""Radio ends at 3,000 GHz."""
MAX_EXTENSION_MINUTES = 7 * 24 * 60
MAX_DESCRIPTION_LENGTH = 10_000


def shown(value: object) -> str:
    """A TOML value as a message names it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return f"the text {quoted(value)}"
    if isinstance(value, int):
        return str(value) if abs(value) < 10**30 else "a number of over 30 digits"
    if isinstance(value, Decimal):
        return str(value) if len(str(value)) <= 30 else "a number of over 30 digits"
    return "a list" if isinstance(value, list) else "a table" if isinstance(value, dict) else "a date or time"


def whole(least: int, most: int) -> PlainValidator:
    def check(value: object) -> int:
        if type(value) is not int:
            raise ValueError(f"must be a whole number, without quotes or a decimal point, not {shown(value)}")
        if not least <= value <= most:
            raise ValueError(f"must be from {least:,} to {most:,}, not {shown(value)}")
        return value

    return PlainValidator(check)


def _scaled(value: object, *, scale: int, most: int, step: str, zero: bool) -> int:
    """A decimal times `scale`, which must come out whole."""
    if isinstance(value, bool) or not isinstance(value, int | Decimal):
        raise ValueError(f"must be a number, without quotes, not {shown(value)}")
    finite = isinstance(value, int) or value.is_finite()
    if not finite or not 0 <= value <= most or (value == 0 and not zero):
        raise ValueError(f"must be {'at least' if zero else 'above'} 0 and at most {most:,}, not {shown(value)}")
    # Rounding first keeps an exponent such as 1e-999999999 from becoming an integer of that many digits.
    rounded = round(Decimal(value), 9)
    if rounded != value or (exact := Fraction(rounded) * scale).denominator != 1:
        raise ValueError(f"must be {step}, which {shown(value)} is not")
    return int(exact)


def _khz(*, zero: bool) -> PlainValidator:
    step = "a whole number of kHz (at most three decimal places)"
    return PlainValidator(lambda value: _scaled(value, scale=1000, most=MAX_MHZ, step=step, zero=zero))


def _seconds(value: object) -> int:
    return _scaled(value, scale=60, most=MAX_EXTENSION_MINUTES, step="a whole number of seconds", zero=False)


def _percent(value: object) -> Fraction:
    step = "a percentage of at most six decimal places"
    return Fraction(_scaled(value, scale=10**6, most=100, step=step, zero=False), 10**6)


def _text(value: object, longest: int, layout: str = "") -> str:
    if not isinstance(value, str):
        raise ValueError(f"must be text in quotes, not {shown(value)}")
    if len(value) > longest:
        raise ValueError(f"must have at most {longest:,} characters, not {len(value):,}")
    if code := hidden_character("".join(character for character in value if character not in layout)):
        raise ValueError(f"has the control character {code}; remove it")
    return unicodedata.normalize("NFC", value)


def _name(value: object) -> str:
    name = _text(value, MAX_NAME_LENGTH)
    if not name.strip():
        raise ValueError("must not be empty")
    if name != name.strip():
        raise ValueError(f"{quoted(name)} starts or ends with a space; remove it")
    return name


def _timezone(value: object) -> str:
    name = _name(value)
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        hint = suggestion(name, sorted(zoneinfo.available_timezones())) or '; use a name such as "Europe/London"'
        raise ValueError(f"{quoted(name)} is not a time zone{hint}") from None
    return name


def _distinct(names: list[str]) -> list[str]:
    if not names:
        raise ValueError("must not be an empty list")
    seen = set()
    for name in names:
        if name in seen:
            raise ValueError(f"has {quoted(name)} twice")
        seen.add(name)
    return names


def _blocks(value: object) -> bool | int | list[str]:
    if isinstance(value, list) and len(value) <= MAX_LOTS:
        return _distinct([_name(name) for name in value])
    if isinstance(value, bool) or (isinstance(value, int) and 1 <= value <= MAX_LOTS):
        return value
    raise ValueError(f"must be true, a count or a list of names, for up to {MAX_LOTS:,} blocks, not {shown(value)}")


Name = Annotated[str, PlainValidator(_name)]
Names = Annotated[list[Name], AfterValidator(_distinct)]
Description = Annotated[str, PlainValidator(lambda value: _text(value, MAX_DESCRIPTION_LENGTH, "\n\t"))]
Timezone = Annotated[str, PlainValidator(_timezone)]
Lots = Annotated[int, whole(1, MAX_LOTS)]
Weight = Annotated[int, whole(0, MAX_WEIGHT)]
Amount = Annotated[int, whole(0, MAX_AMOUNT)]
PositiveAmount = Annotated[int, whole(1, MAX_AMOUNT)]
Khz = Annotated[int, _khz(zero=True)]
PositiveKhz = Annotated[int, _khz(zero=False)]
Seconds = Annotated[int, PlainValidator(_seconds)]
Percent = Annotated[Fraction, PlainValidator(_percent)]
Blocks = Annotated[bool | int | list[str], PlainValidator(_blocks)]
