"""The parts of a page that need more than markup."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django import template
from django.forms import BaseForm
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

register = template.Library()


@register.simple_tag
def server_time() -> str:
    return timezone.now().isoformat(timespec="milliseconds")


@register.simple_tag
def countdown(deadline: datetime) -> SafeString:
    """Time left, which the browser keeps running. Without scripts it stands as it was when the page was made."""
    hours, seconds = divmod(max(0, int((deadline - timezone.now()).total_seconds())), 3600)
    text = f"{hours}:{seconds // 60:02}:{seconds % 60:02}" if hours else f"{seconds // 60}:{seconds % 60:02}"
    return format_html(
        '<span class="countdown" role="timer" data-countdown="{}">{}</span>',
        deadline.isoformat(timespec="milliseconds"),
        text,
    )


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, route: str, label: str, *, also: str = "") -> SafeString:
    """One item of an auction's navigation. `also` lists, with spaces, other routes that belong to the item."""
    here = context["request"].resolver_match.view_name
    current = "page" if here == route else "true" if here in also.split() else ""
    return format_html(
        '<li><a href="{}"{}>{}</a></li>',
        reverse(route, args=[context["auction"].pk]),
        format_html(' aria-current="{}"', current) if current else "",
        label,
    )


@register.inclusion_tag("components/error_summary.html")
def error_summary(*forms: object) -> dict[str, Any]:
    """Every error of these forms, each linked to its field. Anything that is not a form is passed over."""
    problems: list[tuple[str, object]] = []
    for form in forms:
        if isinstance(form, BaseForm):
            problems += [("", error) for error in form.non_field_errors()]
            problems += [("" if field.is_hidden else field.auto_id, error) for field in form for error in field.errors]
    return {"problems": problems}


@register.inclusion_tag("components/stages.html")
def stages(labels: Sequence[str], current: int) -> dict[str, Any]:
    """A tracker in which the stages before index `current` are done."""
    states = ["done"] * current + ["current"] + ["ahead"] * len(labels)
    return {"stages": list(zip(labels, states, strict=False))}
