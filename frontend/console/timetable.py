"""The timetable that runs rounds unattended."""

import calendar
from datetime import timedelta

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from auction.models import Auction, Membership
from auction.rules.timetable import Timetable
from auction.services.auctions import set_timetable
from frontend import access
from frontend.console._fields import MinutesField, reasoned
from frontend.console._steps import Answers, Step
from frontend.templatetags.figures import duration

_LENGTHS = {
    "clock_seconds": "Clock round",
    "break_seconds": "Break between rounds",
    "supplementary_seconds": "Supplementary round",
    "assignment_seconds": "Assignment round",
}


@access.auctioneer
def edit(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    def check(answers: Answers) -> list[str]:
        return _effects(_timetable(answers), auction.award.timezone)

    def act(answers: Answers) -> str:
        set_timetable(membership.user, auction, _timetable(answers), reason=answers["reason"])
        return "The timetable has been set."

    step = Step(
        title="Set the timetable",
        back=reverse("console:home", args=[auction.pk]),
        check=check,
        template="console/steps/timetable.html",
    )
    return step.run(request, reasoned(request, "Rounds are to run unattended", **_fields(auction)), act)


@access.auctioneer
def stop(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    def act(answers: Answers) -> str:
        set_timetable(membership.user, auction, None, **answers)
        return "The timetable has been stopped."

    effects = ["Each new round waits for you to open or schedule it.", "A round already scheduled keeps its times."]
    step = Step(title="Stop the timetable", back=reverse("console:home", args=[auction.pk]), effects=effects)
    return step.run(request, reasoned(request, "Rounds are to be opened by hand"), act)


def _fields(auction: Auction) -> dict[str, forms.Field]:
    current = auction.timetable or Timetable()
    fields: dict[str, forms.Field] = {
        name: MinutesField(label=label, initial=timedelta(seconds=getattr(current, name)))
        for name, label in _LENGTHS.items()
    }
    for name, label in (("day_starts", "Starts at"), ("day_ends", "Ends at")):
        widget = forms.TimeInput(attrs={"type": "time", "class": "short"}, format="%H:%M")
        fields[name] = forms.TimeField(label=label, required=False, initial=getattr(current, name), widget=widget)
    fields["weekdays"] = forms.TypedMultipleChoiceField(
        label="Days",
        coerce=int,
        choices=list(enumerate(calendar.day_name)),
        initial=list(current.weekdays),
        widget=forms.CheckboxSelectMultiple,
    )
    fields["close_early"] = forms.BooleanField(
        label="Close a round as soon as everyone has bid", required=False, initial=current.close_early
    )
    if auction.mock:
        fields["autopilot"] = forms.BooleanField(
            label="Approve outcomes and reopen held rounds without asking", required=False, initial=current.autopilot
        )
    return fields


def _timetable(answers: Answers) -> Timetable:
    chosen = {name: value for name, value in answers.items() if name != "reason"}
    chosen |= {name: answers[name] // timedelta(seconds=1) for name in _LENGTHS}
    chosen["weekdays"] = tuple(sorted(set(answers["weekdays"])))
    return Timetable(**chosen)


def _effects(timetable: Timetable, zone: str) -> list[str]:
    days = (
        "every day"
        if len(timetable.weekdays) == 7
        else "on " + ", ".join(calendar.day_name[d] for d in timetable.weekdays)
    )
    hours = f"from {timetable.day_starts:%H:%M} to {timetable.day_ends:%H:%M}" if timetable.day_ends else "at any hour"
    return [
        f"Once the auction has started, rounds open by themselves {days}, {hours}, {zone} time.",
        *(f"{label}: {duration(getattr(timetable, name))}." for name, label in _LENGTHS.items()),
        "The proposed prices apply unless you change them during a break.",
        "A round closes as soon as everyone has bid." if timetable.close_early else "Each round runs to its deadline.",
        "Outcomes are approved without you." if timetable.autopilot else "Each outcome waits for your approval.",
    ]
