"""Replaying the ledger, deposit calls and defaults."""

from datetime import datetime

from auction.rules.registration import called_deposit
from frontend.verifier._replay import Replay
from frontend.verifier._state import RUNNING, Call
from wdp_core.canonical import Json
from wdp_core.problem import MAX_AMOUNT


def record(replay: Replay, data: Json) -> None:
    state, bidder, amount = replay.state, replay.bidder(data["bidder"]), data["amount"]
    replay.new_id(data["deposit"])
    replay.require(data["reference"] not in bidder.ledger, "eligibility", "The reference is already in the ledger.")
    possible = amount and 0 <= bidder.deposit + amount <= MAX_AMOUNT
    replay.require(possible, "eligibility", f"The amount is zero, or takes the deposit of {bidder.name} out of range.")
    if amount < 0:
        held = bidder.status == "qualified" and state.stage in RUNNING
        replay.require(not held, "eligibility", f"The deposit of {bidder.name} is held until the auction is over.")
    else:
        replay.require(
            not _to_settle(replay), "eligibility", "A deposit call had fallen due and was not settled first."
        )
    bidder.ledger[data["reference"]] = amount
    if amount > 0:
        expect_settlements(replay)
    if state.stage == "complete":
        replay.expect_head()


def call(replay: Replay, data: Json) -> None:
    replay.require_stage(*RUNNING)
    state, due_at = replay.state, datetime.fromisoformat(data["due_at"])
    replay.require(data["percent"] <= 100, "eligibility", "The share is over 100 per cent.")
    replay.require(due_at > replay.now, "eligibility", "The deposits were due before they were called.")
    replay.require(all(each.state != "open" for each in state.calls.values()), "eligibility", "A call is still open.")
    highest = {bid.bidder: bid.amount for bid in sorted(state.principal_bids(), key=lambda bid: bid.amount)}
    due = [
        [bidder.id, required]
        for bidder in state.bidders.values()
        if bidder.may_bid
        and (required := called_deposit(highest.get(bidder.name, 0), data["percent"])) > bidder.deposit
    ]
    stated = [[each["bidder"], each["required"]] for each in data["calls"]]
    replay.same("eligibility", "The bidders called, and their amounts", sorted(stated), sorted(due))
    for each in data["calls"]:
        state.calls[replay.new_id(each["call"])] = Call(each["bidder"], each["required"], replay.now, due_at)


def settle(replay: Replay, data: Json) -> None:
    verdict = replay.entry["kind"].removeprefix("deposit_call.")
    called = replay.find(replay.state.calls, data["call"], "deposit call")
    replay.same("eligibility", "The call's result", verdict, _to_settle(replay).get(data["call"]))
    replay.same("eligibility", "bidder", data["bidder"], called.bidder)
    called.state = verdict
    replay.state.bidders[called.bidder].defaulted |= verdict == "missed"


def withdraw(replay: Replay, data: Json) -> None:
    replay.require_stage(*RUNNING)
    called = replay.find(replay.state.calls, data["call"], "deposit call")
    replay.require(called.state in ("open", "missed"), "eligibility", "The call is neither open nor missed.")
    replay.same("eligibility", "bidder", data["bidder"], called.bidder)
    called.state, replay.state.bidders[called.bidder].defaulted = "void", False


def expect_settlements(replay: Replay) -> None:
    """The one call that a payment meets, or in any order those that have been missed."""
    while unsettled := _to_settle(replay):
        settle(replay, replay.expect(f"deposit_call.{min(unsettled.values())}", "eligibility"))


def _to_settle(replay: Replay) -> dict[str, str]:
    state, verdicts = replay.state, {}
    for id_, called in state.calls.items():
        met = state.bidders[called.bidder].deposit >= called.required
        if state.stage != "complete" and called.state == "open" and (met or called.due_at <= replay.now):
            verdicts[id_] = "met" if met else "missed"
    return verdicts
