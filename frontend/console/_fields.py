"""The kinds of answer that the console asks for: reasons, lengths of time, local times and amounts."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils import timezone
from django.utils.dateparse import parse_datetime

from auction.rules.timetable import LONGEST_ROUND
from frontend.bidder.screens import posted
from frontend.forms import Form

_YEARS = range(2000, 3000)


class MinutesField(forms.DecimalField):
    """Minutes, with decimals for a quick mock round, as a length of whole seconds."""

    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, max_value=LONGEST_ROUND // timedelta(minutes=1), decimal_places=2, **options)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, timedelta):
            return f"{round(Decimal(value // timedelta(seconds=1)) / 60, 2).normalize():f}"
        return value

    def clean(self, value: Any) -> timedelta | None:
        minutes = super().clean(value)
        return None if minutes is None else timedelta(seconds=round(minutes * 60))


class LocalTimeField(forms.Field):
    """A time on the award's wall clock. One that a change of the clocks skips or repeats is refused."""

    widget = forms.DateTimeInput(attrs={"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")

    def prepare_value(self, value: Any) -> Any:
        return timezone.make_naive(value) if isinstance(value, datetime) else value

    def to_python(self, value: Any) -> datetime | None:
        if value in self.empty_values:
            return None
        try:
            wall = parse_datetime(value.strip()) if ":" in value else None
        except ValueError:
            wall = None
        if wall is None or wall.tzinfo or wall.year not in _YEARS:
            raise ValidationError("Enter a date and a time, such as 2031-03-03 14:05.")
        zone = timezone.get_current_timezone()
        first, second = (wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
        if first != second:
            fault, way = ("happens twice", "back") if first < second else ("does not exist", "forward")
            raise ValidationError(
                f"{wall:%H:%M} on {wall.day} {wall:%B %Y} {fault} in {zone}, because the clocks go {way}. "
                "Choose a time before or after the change."
            )
        return first


def text_field(label: str, *, rows: int, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, widget=forms.Textarea(attrs={"rows": rows}), **options)


def reason_field(**options: Any) -> forms.CharField:
    return text_field("Reason", rows=2, help_text="It goes on the record, which may be published.", **options)


def form_of(request: HttpRequest, **fields: forms.Field) -> Form:
    form = Form(posted(request), request.FILES or None)
    form.fields.update(fields)
    return form


def reasoned(request: HttpRequest, routine: str = "", /, **fields: forms.Field) -> Form:
    """These fields and then the reason, which is filled in if the act has a `routine` one."""
    return form_of(request, **fields, reason=reason_field(initial=routine))
