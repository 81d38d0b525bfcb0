"""Replaying the powers that undo things: voiding, exclusion and restored extensions."""

from frontend.verifier._replay import Replay
from frontend.verifier._rounds import expect_round, expect_solve
from frontend.verifier._state import RUNNING, UNDER_WAY
from wdp_core.canonical import Json

_BOTH_OUTCOMES = ("principal", "assignment")


def void(replay: Replay, data: Json) -> None:
    replay.require_stage(*RUNNING)
    state, round_ = replay.state, replay.round(data["round"], *UNDER_WAY, "closed")
    _undo(replay, data, round_.number, ("assignment",) if round_.kind == "assignment" else _BOTH_OUTCOMES)
    since = round_.opened_at or replay.now
    lapsed = {id_: call for id_, call in state.calls.items() if call.state != "void" and call.made_at >= since}
    replay.same("eligibility", "calls", sorted(data["calls"]), sorted(lapsed))
    for call in lapsed.values():
        call.state = "void"
    still_missed = {call.bidder for call in state.calls.values() if call.state == "missed"}
    for bidder in state.bidders.values():
        bidder.defaulted = bidder.id in still_missed
    expect_round(replay, round_.kind, round_.number, round_.seats, round_.prices)
    replay.expect_head()


def exclude(replay: Replay, data: Json) -> None:
    replay.require_stage(*RUNNING)
    state, bidder = replay.state, replay.bidder(data["bidder"])
    possible = bidder.status == "qualified" and (not bidder.excluded or (bidder.bids_stand and not data["bids_stand"]))
    replay.require(possible, "procedure", f"{bidder.name} is not a bidder, or has already been excluded.")
    bidder.excluded, bidder.bids_stand = True, data["bids_stand"]
    if bidder.bids_stand or state.stage in ("clock", "supplementary"):
        replay.require(not data["rounds"] and not data["outcomes"], "procedure", "This exclusion voids nothing.")
    else:
        _undo(replay, data, state.standing_rounds("supplementary")[0].number + 1, _BOTH_OUTCOMES)
        expect_solve(replay, "principal")


def restore_extension(replay: Replay, data: Json) -> None:
    replay.require_stage("clock")
    bidder = replay.bidder(data["bidder"])
    spent = replay.state.extensions_spent(bidder.id)
    replay.same("deadlines", "The round of the last extension spent", data["round"], spent[-1].id if spent else None)
    spent[-1].restored.add(bidder.id)


def _undo(replay: Replay, data: Json, first_number: int, kinds: tuple[str, ...]) -> None:
    state = replay.state
    rounds = [round_ for round_ in state.standing_rounds() if round_.number >= first_number]
    outcomes = [outcome for outcome in state.outcomes.values() if not outcome.void and outcome.kind in kinds]
    replay.same("procedure", "rounds", sorted(data["rounds"]), sorted(round_.id for round_ in rounds))
    replay.same("procedure", "outcomes", sorted(data["outcomes"]), sorted(outcome.id for outcome in outcomes))
    for round_ in rounds:
        round_.void = True
    for outcome in outcomes:
        outcome.void = True
    for job in state.jobs.values():
        if job.state != "done":
            job.state = "void"
