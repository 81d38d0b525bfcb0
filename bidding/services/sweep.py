"""Moving a round on when its time comes. Safe to call at any moment, from any number of processes."""

from datetime import datetime, timedelta

from auction.models import Auction
from auction.services.acts import SYSTEM, SYSTEM_ROLE, acting
from bidding.models import Round, RoundState
from bidding.services.deadlines import end_round, may_close, open_round, reopen
from bidding.services.rounds import schedule


def is_due(auction: Auction, round_: Round, now: datetime) -> bool:
    """Whether `advance_round` has anything to do. It takes no lock, so an idle sweep never delays a bid."""
    timetable = auction.timetable
    match round_.state:
        case RoundState.DRAFT:
            return timetable is not None
        case RoundState.SCHEDULED:
            return round_.opens_at is not None and round_.opens_at <= now
        case RoundState.OPEN:
            return may_close(round_, now, close_early=timetable is not None and timetable.close_early)
        case RoundState.HELD:
            return timetable is not None and timetable.autopilot
    return False


def advance_round(round_: Round) -> None:
    with acting(SYSTEM, round_.auction_id, SYSTEM_ROLE) as act:
        round_, timetable = act.auction.rounds.get(pk=round_.pk), act.auction.timetable
        if round_.void or not is_due(act.auction, round_, act.now):
            return
        if round_.state == RoundState.SCHEDULED:
            open_round(act, round_)
        elif round_.state == RoundState.OPEN:
            end_round(act, round_)
        elif timetable and round_.state == RoundState.HELD:
            reopen(act, round_, timetable.length(round_.kind), "Autopilot")
        elif timetable:
            earliest = max(act.now, round_.created_at + timedelta(seconds=timetable.break_seconds))
            schedule(act, round_, *timetable.next_slot(round_.kind, earliest, act.auction.award.timezone), "Timetable")
