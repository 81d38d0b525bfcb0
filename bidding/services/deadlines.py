"""What time does to a round: it opens, is extended, is held after an outage, or closes.

These run inside an act that holds the gate alone, so no bid is in flight.
"""

from datetime import datetime, timedelta

from auction.rules.signatures import timestamp
from auction.services.acts import Act
from auction.services.deposits import settle_calls
from auction.services.pulses import Uptime, uptime
from bidding.models import Round, RoundKind, RoundState, Seat
from bidding.queries import awaited_seats, extensions_spent
from bidding.services.procedures import procedure_of

_PROMPTLY = timedelta(seconds=2)


def open_round(act: Act, round_: Round) -> None:
    """A round that an outage swallowed whole is held: run now, it would cost bidders who have no cause to expect it."""
    assert round_.opens_at is not None and round_.closes_at is not None
    late = act.now - round_.opens_at
    swallowed = late > _PROMPTLY and act.now >= round_.closes_at and awaited_seats(round_).exists()
    if late > _PROMPTLY and not swallowed:
        round_.closes_at += late  # The service was down, and bidders are owed the whole round.
    round_.state, round_.opened_at, round_.running_since = RoundState.OPEN, act.now, act.now
    round_.save()
    act.log("round.opened", round=str(round_.pk), closes_at=timestamp(round_.closes_at))
    if swallowed:
        _hold(act, round_)


def reopen(act: Act, round_: Round, time_left: timedelta, reason: str) -> None:
    if round_.extended_until:
        round_.extended_until = act.now + time_left
    else:
        round_.closes_at = act.now + time_left
    round_.state, round_.running_since, round_.paused_at = RoundState.OPEN, act.now, None
    round_.save()
    act.log("round.resumed", round=str(round_.pk), deadline=timestamp(round_.deadline), reason=reason)


def service_at_deadline(round_: Round, now: datetime) -> Uptime:
    assert round_.running_since is not None
    return uptime(round_.running_since, round_.deadline, now)


def may_close(round_: Round, now: datetime, *, close_early: bool) -> bool:
    """Whether an open round's time is up, or nobody is awaited and there is no cause to wait."""
    if now >= round_.deadline:
        return True
    need_not_wait = close_early or round_.extended_until is not None or not round_.seats.exists()
    return need_not_wait and not awaited_seats(round_).exists()


def end_round(act: Act, round_: Round) -> None:
    """Deal with a round that `may_close`. Nobody loses eligibility or an extension to an outage."""
    service = service_at_deadline(round_, act.now) if awaited_seats(round_).exists() else Uptime.UP
    if service is Uptime.DOWN:
        _hold(act, round_)
    elif service is Uptime.UP:
        pass_deadline(act, round_, extend_from=round_.deadline)


def _hold(act: Act, round_: Round) -> None:
    round_.state = RoundState.HELD
    round_.save(update_fields=["state"])
    act.log("round.held", round=str(round_.pk))


def pass_deadline(act: Act, round_: Round, *, extend_from: datetime) -> None:
    rules, spent = act.auction.award.rules, extensions_spent(act.auction)
    may_extend = round_.kind == RoundKind.CLOCK and round_.extended_until is None
    late = [seat for seat in awaited_seats(round_) if may_extend and spent.get(seat.bidder_id, 0) < rules.extensions]
    if not late:
        conclude(act, round_, None)
        return
    round_.extended_until = extend_from + timedelta(seconds=rules.extension_seconds)
    round_.save(update_fields=["extended_until"])
    act.log("round.extended", round=str(round_.pk), deadline=timestamp(round_.extended_until))
    spend_extensions(act, late)


def spend_extensions(act: Act, seats: list[Seat]) -> None:
    Seat.objects.filter(pk__in=[seat.pk for seat in seats]).update(extended=True)
    act.log("extension.spent", round=str(seats[0].round_id), bidders=sorted(str(seat.bidder_id) for seat in seats))


def conclude(act: Act, round_: Round, reason: str | None) -> None:
    round_.state, round_.closed_at, round_.paused_at = RoundState.CLOSED, act.now, None
    round_.save()
    act.log("round.closed", round=str(round_.pk), reason=reason)
    settle_calls(act)  # Whoever is overdue gets no seat in the next round, however late the scheduler is.
    procedure_of(round_).conclude(act, round_)
    act.sign_head(f"{round_} closed")
