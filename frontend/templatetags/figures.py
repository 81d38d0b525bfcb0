"""Money, frequencies and times, written the same way on every page."""

from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from django import template
from django.utils import timezone

from auction.award import Award
from auction.rules.amounts import currency_sign

register = template.Library()

_MISSING = "–"
_SPACE = "\N{NO-BREAK SPACE}"


@register.filter
def number(value: int | Fraction | None) -> str:
    """`1,250,000`. An exact price that is not whole shows two decimals."""
    if value is None or isinstance(value, str):
        return _MISSING
    if isinstance(value, float):
        raise TypeError("figures are whole numbers or fractions, never floats")
    whole, hundredths = divmod(abs(round(value * 100)), 100)
    digits = f"{whole:,}" if value.denominator == 1 else f"{whole:,}.{hundredths:02}"
    return f"−{digits}" if value < 0 else digits


@register.filter
def money(amount: int | Fraction | None, award: Award | str) -> str:
    """`£1,250,000` or `CHF 1,250,000`, given the award or its currency."""
    if amount is None or isinstance(amount, str):
        return _MISSING
    symbol = currency_sign(award if isinstance(award, str) else award.currency)
    return f"{'−' if amount < 0 else ''}{symbol}{number(amount).lstrip('−')}"


@register.filter
def mhz(khz: int | None) -> str:
    """kHz as `1,452.5 MHz`."""
    if khz is None or isinstance(khz, str):
        return _MISSING
    return f"{Decimal(khz).scaleb(-3).normalize():,f}{_SPACE}MHz"


@register.filter
def when(moment: datetime | None, award: Award | None = None) -> str:
    """`3 March 2031, 14:05:00 CET`, in the award's zone."""
    if not moment:
        return _MISSING
    local = _local(moment, award)
    return f"{local.day} {local:%B %Y}, {clock_time(moment, award)}"


@register.filter
def clock_time(moment: datetime | None, award: Award | None = None) -> str:
    """`14:05:00 CET`. The zone is always named, since an hour repeats when the clocks go back."""
    return f"{_local(moment, award):%H:%M:%S}{_SPACE}{_local(moment, award):%Z}" if moment else _MISSING


@register.filter
def duration(length: timedelta | int) -> str:
    """Seconds as `1 hour 30 minutes`."""
    left = int(length.total_seconds()) if isinstance(length, timedelta) else length
    parts = []
    for unit, seconds in (("day", 86_400), ("hour", 3_600), ("minute", 60), ("second", 1)):
        count, left = divmod(left, seconds)
        if count:
            parts.append(f"{count} {unit}{'' if count == 1 else 's'}")
    return " ".join(parts) or "0 seconds"


def _local(moment: datetime, award: Award | None) -> datetime:
    return timezone.localtime(moment, ZoneInfo(award.timezone) if award else None)
