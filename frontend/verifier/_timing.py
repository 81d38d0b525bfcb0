"""Replaying a round's times: scheduling, pauses, outages, extensions and the close."""

from datetime import datetime, timedelta

from auction.rules.signatures import timestamp
from auction.rules.timetable import LONGEST_ROUND
from frontend.verifier._replay import Replay
from frontend.verifier._rounds import conclude
from frontend.verifier._state import WAITING, Round
from wdp_core.canonical import Json

_PROMPTLY = timedelta(seconds=2)


def schedule(replay: Replay, data: Json) -> None:
    round_, timetable = replay.round(data["round"], *WAITING), replay.state.timetable
    opens_at, closes_at = datetime.fromisoformat(data["opens_at"]), datetime.fromisoformat(data["closes_at"])
    replay.require(opens_at >= replay.now, "deadlines", "The opening time had already passed.")
    _require_length(replay, closes_at - opens_at)
    if replay.role == "system":
        if timetable is None or round_.state != "draft":
            replay.fail("deadlines", "No timetable calls for this.")
        # The bidding day is left unchecked: it rests on time zone rules, which differ from one machine to another.
        rested = opens_at >= round_.created_at + timedelta(seconds=timetable.break_seconds)
        on_time = rested and closes_at - opens_at == timetable.length(round_.kind)
        replay.require(on_time, "deadlines", "The round's length, or the break before it, is not the timetable's.")
    round_.state, round_.opens_at, round_.closes_at = "scheduled", opens_at, closes_at
    if opens_at <= replay.now:
        open_round(replay, replay.expect("round.opened", "deadlines", round=round_.id))


def open_round(replay: Replay, data: Json) -> None:
    round_ = replay.round(data["round"], "scheduled")
    late = replay.now - (round_.opens_at or replay.now)
    replay.require(late >= timedelta(0), "deadlines", "The round opened before its time.")
    swallowed = replay.now >= round_.deadline and replay.comes_next("round.held")
    as_scheduled = swallowed and datetime.fromisoformat(data["closes_at"]) == round_.deadline
    round_.closes_at = round_.deadline + late if late > _PROMPTLY and not as_scheduled else round_.deadline
    replay.same("deadlines", "closes_at", datetime.fromisoformat(data["closes_at"]), round_.closes_at)
    round_.state, round_.opened_at, round_.running_since = "open", replay.now, replay.now


def move(replay: Replay, data: Json) -> None:
    round_, deadline = _open_in_time(replay, data), datetime.fromisoformat(data["deadline"])
    replay.require(replay.state.mock or deadline > round_.deadline, "deadlines", "A deadline can only move later.")
    _set_deadline(replay, round_, deadline)


def pause(replay: Replay, data: Json) -> None:
    round_ = _open_in_time(replay, data)
    round_.state, round_.paused_at = "paused", replay.now


def hold(replay: Replay, data: Json) -> None:
    round_ = _open_past_deadline(replay, data)
    replay.require(replay.state.awaited(round_), "deadlines", "Nobody was left to bid.")
    round_.state, round_.first_held_at = "held", round_.first_held_at or round_.deadline


def resume(replay: Replay, data: Json) -> None:
    state, round_ = replay.state, replay.round(data["round"], "paused", "held")
    deadline = datetime.fromisoformat(data["deadline"])
    if replay.role == "system":
        replay.require(state.autopilot and round_.state == "held", "procedure", "Only an official can resume it.")
    if round_.paused_at and not state.mock:
        enough = deadline - replay.now >= round_.deadline - round_.paused_at
        replay.require(enough, "deadlines", "The round resumed with less time than it had left.")
    _set_deadline(replay, round_, deadline)
    round_.state, round_.running_since, round_.paused_at = "open", replay.now, None


def release(replay: Replay, data: Json) -> None:
    round_ = replay.round(data["round"], "held")
    round_.state, round_.running_since = "open", replay.now
    if _owed_extensions(replay, round_):
        _extend(replay, round_, replay.expect("round.extended", "deadlines", round=round_.id), replay.now)
    else:
        replay.expect("round.closed", "deadlines", round=round_.id, reason=None)
        conclude(replay, round_)


def extend(replay: Replay, data: Json) -> None:
    round_ = _open_past_deadline(replay, data)
    replay.require(_owed_extensions(replay, round_), "deadlines", "No bidder was owed an extension.")
    _extend(replay, round_, data, round_.deadline)


def close(replay: Replay, data: Json) -> None:
    state, by_official = replay.state, replay.role == "auctioneer"
    round_ = replay.round(data["round"], "open", *(["paused"] if by_official else []))
    replay.require(by_official == bool(data["reason"]), "procedure", "An official, and nobody else, gives a reason.")
    timed_out = not by_official and replay.now >= round_.deadline
    for bidder in _owed_extensions(replay, round_) if timed_out else state.awaited(round_):
        replay.fail("deadlines", f"{state.bidders[bidder].name} was still owed time to bid.")
    need_not_wait = round_.extended_until or not round_.seats or (state.timetable and state.timetable.close_early)
    replay.require(by_official or timed_out or need_not_wait, "deadlines", "The round closed before its deadline.")
    conclude(replay, round_)


def _extend(replay: Replay, round_: Round, data: Json, start: datetime) -> None:
    late, until = _owed_extensions(replay, round_), start + replay.state.extension
    replay.same("deadlines", "deadline", data["deadline"], timestamp(until))
    replay.expect("extension.spent", "deadlines", round=round_.id, bidders=late)
    round_.extended_until = until
    round_.extended.update(late)


def _owed_extensions(replay: Replay, round_: Round) -> list[str]:
    return [bidder for bidder in replay.state.awaited(round_) if replay.state.may_extend(round_, bidder)]


def _open_in_time(replay: Replay, data: Json) -> Round:
    round_ = replay.round(data["round"], "open")
    replay.require(replay.now < round_.deadline, "deadlines", "The deadline had passed.")
    return round_


def _open_past_deadline(replay: Replay, data: Json) -> Round:
    round_ = replay.round(data["round"], "open")
    replay.require(replay.now >= round_.deadline, "deadlines", "The deadline had not yet come.")
    return round_


def _set_deadline(replay: Replay, round_: Round, deadline: datetime) -> None:
    _require_length(replay, deadline - replay.now)
    if round_.extended_until:
        round_.extended_until = deadline
    else:
        round_.closes_at = deadline


def _require_length(replay: Replay, length: timedelta) -> None:
    replay.require(timedelta(0) < length <= LONGEST_ROUND, "deadlines", "The time given is none, or too long.")
