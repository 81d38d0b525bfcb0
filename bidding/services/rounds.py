"""Creating rounds, and the auctioneer's control of their times."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from uuid import UUID

from auction.errors import Refusal, WrongTime
from auction.models import Role, Stage
from auction.rules.signatures import timestamp
from auction.rules.text import clean_reason
from auction.rules.timetable import LONGEST_ROUND
from auction.services.acts import Act, Actor, acting
from bidding.models import Round, RoundKind, RoundState, Seat
from bidding.queries import awaited_seats
from bidding.services.deadlines import conclude, open_round, pass_deadline, reopen
from wdp_core.spectrum import Vector


def create_round(act: Act, kind: str, number: int, eligibility: Mapping[UUID, int], prices: Vector = ()) -> Round:
    """An unscheduled round, with a seat for each of these bidders."""
    act.enter_stage(Stage(kind))
    round_ = act.auction.rounds.create(kind=kind, number=number, prices=list(prices), created_at=act.now)
    Seat.objects.bulk_create(Seat(round=round_, bidder_id=bidder, eligibility=n) for bidder, n in eligibility.items())
    act.log(
        "round.created",
        round=str(round_.pk),
        kind=str(kind),
        number=number,
        prices=dict(zip(act.auction.award.spectrum.ids, prices, strict=True)) if kind == RoundKind.CLOCK else None,
        seats={str(bidder): points for bidder, points in eligibility.items()},
    )
    return round_


@contextmanager
def presiding(actor: Actor, round_: Round, *states: RoundState) -> Iterator[tuple[Act, Round]]:
    """An auctioneer's act on a round that must be in one of these states. Yields the round as it stands now."""
    with acting(actor, round_.auction_id, Role.AUCTIONEER) as act:
        fresh = act.auction.rounds.get(pk=round_.pk)
        if fresh.void:
            raise WrongTime(f"{fresh} is void.")
        if fresh.state not in states:
            raise WrongTime(f"{fresh} is {fresh.get_state_display().lower()}, so this cannot be done.")
        yield act, fresh


def schedule_round(
    actor: Actor, round_: Round, *, length: timedelta, opens_at: datetime | None = None, reason: str
) -> Round:
    """Set or change the times of a round that has not opened. Without `opens_at` it opens now."""
    with presiding(actor, round_, *Round.WAITING) as (act, round_):
        if opens_at is not None and opens_at < act.now - timedelta(minutes=1):
            raise Refusal("The opening time has already passed.", field="opens_at")
        if opens_at is not None and opens_at > act.now + timedelta(days=366):
            raise Refusal("The opening time is more than a year away.", field="opens_at")
        opens_at = max(act.now, opens_at or act.now).astimezone(act.now.tzinfo)
        schedule(act, round_, opens_at, opens_at + _checked(length), clean_reason(reason))
        return round_


def schedule(act: Act, round_: Round, opens_at: datetime, closes_at: datetime, reason: str) -> None:
    """Fix a waiting round's times, within an act that has already been authorised."""
    round_.state, round_.opens_at, round_.closes_at = RoundState.SCHEDULED, opens_at, closes_at
    round_.save()
    times = {"opens_at": timestamp(opens_at), "closes_at": timestamp(closes_at)}
    act.log("round.scheduled", round=str(round_.pk), reason=reason, **times)
    if opens_at <= act.now:
        open_round(act, round_)


def move_deadline(actor: Actor, round_: Round, deadline: datetime, *, reason: str) -> Round:
    """Give an open round, or its extension, more time. Only in a mock auction can time be taken away."""
    with presiding(actor, round_, RoundState.OPEN) as (act, round_):
        _require_time_left(act, round_)
        if deadline <= round_.deadline and not act.auction.mock:
            raise Refusal("Bidders rely on the deadline, so it can only be moved later.", field="deadline")
        left = _checked(max(deadline - act.now, timedelta.resolution), "deadline")
        field = "extended_until" if round_.extended_until else "closes_at"
        setattr(round_, field, act.now + left)
        round_.save(update_fields=[field])
        act.log("round.moved", round=str(round_.pk), deadline=timestamp(round_.deadline), reason=clean_reason(reason))
        return round_


def pause_round(actor: Actor, round_: Round, *, reason: str) -> Round:
    """Stop the round's clock. Bidders cannot bid until it resumes."""
    with presiding(actor, round_, RoundState.OPEN) as (act, round_):
        _require_time_left(act, round_)
        round_.state, round_.paused_at = RoundState.PAUSED, act.now
        round_.save(update_fields=["state", "paused_at"])
        act.log("round.paused", round=str(round_.pk), reason=clean_reason(reason))
        return round_


def resume_round(actor: Actor, round_: Round, *, time_left: timedelta | None = None, reason: str) -> Round:
    """Reopen a paused round, with at least the time that it had left, or a held one, which needs `time_left`."""
    with presiding(actor, round_, RoundState.PAUSED, RoundState.HELD) as (act, round_):
        owed = round_.deadline - round_.paused_at if round_.paused_at else None
        if time_left is None and owed is None:
            raise Refusal("Say how long the held round should reopen for.", field="time_left")
        if time_left is not None and owed is not None and time_left < owed and not act.auction.mock:
            seconds = owed.total_seconds()
            raise Refusal(f"The round had {seconds:,.0f} seconds left; it cannot resume with less.", field="time_left")
        left = owed if time_left is None else _checked(time_left, "time_left")
        assert left is not None
        reopen(act, round_, left, clean_reason(reason))
        return round_


def close_round(actor: Actor, round_: Round, *, reason: str) -> Round:
    """Close a round in which everyone has bid, or let a held round's deadline stand.

    Bidders who missed a held round's deadline get their extensions, counted from now, before it closes.
    """
    with presiding(actor, round_, *Round.UNDER_WAY) as (act, round_):
        if round_.state == RoundState.HELD:
            round_.state, round_.running_since = RoundState.OPEN, act.now
            round_.save(update_fields=["state", "running_since"])
            act.log("round.released", round=str(round_.pk), reason=clean_reason(reason))
            pass_deadline(act, round_, extend_from=act.now)
        elif awaited := awaited_seats(round_).count():
            raise WrongTime(f"{awaited} of the bidders can still bid. The round closes by itself at its deadline.")
        else:
            conclude(act, round_, clean_reason(reason))
        return round_


def _require_time_left(act: Act, round_: Round) -> None:
    if act.now >= round_.deadline:
        raise WrongTime("The deadline has just passed. Reload to see where the round stands.")


def _checked(length: timedelta, field: str = "length") -> timedelta:
    if not timedelta(0) < length <= LONGEST_ROUND:
        raise Refusal(f"The time must be more than zero and at most {LONGEST_ROUND.days} days.", field=field)
    return length
