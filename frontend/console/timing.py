"""When a round runs: opening, scheduling, moving the deadline, pausing, resuming and closing."""

from dataclasses import replace
from datetime import timedelta
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from auction.models import Auction, Membership
from auction.rules.timetable import Timetable
from bidding.models import Round, RoundState
from bidding.services import rounds
from frontend import access
from frontend.console._fields import LocalTimeField, MinutesField, reasoned
from frontend.console._situation import round_basis
from frontend.console._steps import Answers, Step
from frontend.forms import Form
from frontend.templatetags.figures import duration, when

_MOCK_LENGTH = timedelta(minutes=5)
_MORE_TIME = timedelta(minutes=10)


def round_step(auction: Auction, round_id: UUID, verb: str, *effects: str) -> tuple[Round, Step]:
    """An act on the round in the address, as it stood when the page was shown."""
    round_ = get_object_or_404(auction.rounds, pk=round_id)
    back = reverse("console:home", args=[auction.pk])
    return round_, Step(title=verb.format(named(round_)), back=back, effects=effects, basis=round_basis(round_))


def named(round_: Round) -> str:
    """The round's name within a sentence."""
    return str(round_).lower() if round_.kind == "clock" else f"the {str(round_).lower()}"


def opening_form(request: HttpRequest, auction: Auction, round_: Round, **fields: LocalTimeField) -> Form:
    length = MinutesField(label="Length in minutes", initial=_usual_length(auction, round_))
    return reasoned(request, "The next round is due", **fields, length=length)


@access.auctioneer
def open_round(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
    round_, step = round_step(auction, round_id, "Open {}", "Bidders can bid at once.")

    def act(answers: Answers) -> str:
        rounds.schedule_round(membership.user, round_, **answers)
        return f"{round_} is open."

    return _with_prices(step, auction, round_).run(request, opening_form(request, auction, round_), act)


@access.auctioneer
def schedule(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
    round_, step = round_step(auction, round_id, "Schedule {}", "The round opens by itself at the time that you set.")
    opens_at = LocalTimeField(label="Opens at", initial=round_.opens_at, help_text=f"{auction.award.timezone} time.")

    def act(answers: Answers) -> str:
        scheduled = rounds.schedule_round(membership.user, round_, **answers)
        return f"{round_} opens at {when(scheduled.opens_at)}."

    form = opening_form(request, auction, round_, opens_at=opens_at)
    return _with_prices(step, auction, round_).run(request, form, act)


@access.auctioneer
def move_deadline(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
    round_, step = round_step(auction, round_id, "Move the deadline of {}")
    current = round_.extended_until or round_.closes_at
    deadline = LocalTimeField(
        label="New deadline",
        initial=current and current + _MORE_TIME,
        help_text=f"{auction.award.timezone} time. The deadline is now {when(current)}.",
    )

    def check(answers: Answers) -> list[str]:
        whose = "The extension" if round_.extended_until else str(round_)
        final = [] if auction.mock else ["Bidders will rely on it, so it cannot be moved earlier again."]
        return [f"{whose} will end at {when(answers['deadline'])}, instead of {when(current)}.", *final]

    def act(answers: Answers) -> str:
        return f"The deadline is now {when(rounds.move_deadline(membership.user, round_, **answers).deadline)}."

    return replace(step, check=check).run(request, reasoned(request, deadline=deadline), act)


@access.auctioneer
def pause(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
    round_, step = round_step(
        auction,
        round_id,
        "Pause {}",
        "The countdown stops, and bidders cannot bid until you resume the round.",
        "Bids already confirmed stand. Officials can still enter a bid for a bidder.",
    )

    def act(answers: Answers) -> str:
        rounds.pause_round(membership.user, round_, **answers)
        return f"{round_} is paused."

    # An extension that begins while the reason is being typed must not hold up a pause.
    return replace(step, basis=None).run(request, reasoned(request), act)


@access.auctioneer
def resume(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
    round_, step = round_step(auction, round_id, "Resume {}", "Bidders who have not yet bid can bid again at once.")
    if round_.paused_at:
        hint = f"Leave this empty to give back the {duration(round_.deadline - round_.paused_at)} that were left."
        left = MinutesField(label="Minutes to give", required=False, help_text=hint)
    else:
        left = MinutesField(label="Minutes to give", initial=_usual_length(auction, round_))
        step = replace(step, title=step.title.replace("Resume", "Reopen"))
    routine = "The cause of the pause is over" if round_.paused_at else "The service is back after an outage"

    def act(answers: Answers) -> str:
        resumed = rounds.resume_round(membership.user, round_, **answers)
        return f"{round_} is open again, until {when(resumed.deadline)}."

    return step.run(request, reasoned(request, routine, time_left=left), act)


@access.auctioneer
def close(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
    round_, step = round_step(auction, round_id, "Close {}", "The round can close early once no bid is awaited.")
    held = round_.state == RoundState.HELD
    if held:
        effects = [
            "The deadline counts as it was, although the service was down.",
            "In a clock round, a bidder that has not bid spends an extension if it has one, counted from now.",
            "Any other bidder that has not bid is treated as bidding for nothing.",
        ]
        title = f"Let the deadline of {named(round_)} stand"
        step = replace(step, title=title, effects=effects, check=lambda _: effects, danger=True)

    def act(answers: Answers) -> str:
        closed = rounds.close_round(membership.user, round_, **answers).state == RoundState.CLOSED
        return f"{round_} has closed." if closed else f"{round_} is in an extension."

    return step.run(request, reasoned(request, "" if held else "Every bidder that may bid has done so"), act)


def _with_prices(step: Step, auction: Auction, round_: Round) -> Step:
    prices = list(zip(auction.award.spectrum.ids, round_.prices, strict=False))
    return replace(step, template="console/steps/opening.html", context={"prices": prices})


def _usual_length(auction: Auction, round_: Round) -> timedelta:
    if round_.opens_at and round_.closes_at and round_.state == RoundState.SCHEDULED:
        return round_.closes_at - round_.opens_at
    if auction.timetable:
        return auction.timetable.length(round_.kind)
    return _MOCK_LENGTH if auction.mock else Timetable().length(round_.kind)
