"""Replaying the auction's creation, its award and timetable, the freeze and publication."""

from operator import itemgetter

from auction.award_file import parse_award
from auction.rules.registration import initial_eligibility
from auction.rules.timetable import Timetable
from frontend.verifier._people import expect_member
from frontend.verifier._replay import Replay
from frontend.verifier._rounds import expect_round
from wdp_core.canonical import Json


def begin(replay: Replay, data: Json) -> None:
    for key in ("auction", "version", "public_key"):
        replay.same("procedure", f"“{key}”, beside the record's heading", data[key], replay.document[key])
    replay.state.mock, replay.state.seed_hash = data["mock"], data["seed_hash"]
    _load_award(replay, data["award"])
    expect_member(replay, "auctioneer", None, user=replay.user)
    replay.expect_head()


def replace_award(replay: Replay, data: Json) -> None:
    replay.require_stage("registration")
    state, currency = replay.state, replay.state.award.currency
    _load_award(replay, data["award"])
    if any(bidder.ledger for bidder in state.bidders.values()):
        replay.require(state.award.currency == currency, "eligibility", "The currency changed after a deposit.")


def set_timetable(replay: Replay, data: Json) -> None:
    state = replay.state
    replay.require(state.stage != "complete", "procedure", "The auction is over.")
    with replay.applying_rules("deadlines", "The timetable"):
        state.timetable = data["timetable"] and Timetable.from_json(data["timetable"])
    replay.require(state.mock or not state.autopilot, "procedure", "Only a mock auction may run on autopilot.")


def freeze(replay: Replay, data: Json) -> None:
    replay.require_stage("registration")
    state, award, qualified = replay.state, replay.state.award, replay.state.qualified()
    replay.require(data["award"] == state.award_text, "procedure", "This is not the award that was published.")
    replay.require(state.mock or all(award.reserves), "prices", "A live auction needs every reserve above zero.")
    with_users = {member.bidder for member in state.members.values() if not member.revoked}
    for bidder in state.bidders.values():
        replay.require(bidder.status != "applied", "eligibility", f"The application of {bidder.name} is undecided.")
    for bidder in qualified:
        bidder.initial_eligibility = initial_eligibility(award.rules, bidder.deposit)
        ready = bidder.initial_eligibility and bidder.id in with_users
        replay.require(ready, "eligibility", f"{bidder.name} has no eligibility, or no user.")
    due = [{"id": b.id, "name": b.name, "deposit": b.deposit, "eligibility": b.initial_eligibility} for b in qualified]
    by_id = itemgetter("id")
    replay.same("eligibility", "bidders", sorted(data["bidders"], key=by_id), sorted(due, key=by_id))
    expect_round(replay, "clock", 1, {bidder.id: bidder.initial_eligibility for bidder in qualified}, award.reserves)
    replay.expect_head()


def publish(replay: Replay, data: Json) -> None:
    replay.require_stage("complete")
    replay.require(replay.state.published_at is None, "procedure", "The auction has already been published.")
    replay.state.published_at = replay.now
    replay.expect_head()


def _load_award(replay: Replay, text: str) -> None:
    with replay.applying_rules("procedure", "The award"):
        replay.state.award, replay.state.award_text = parse_award(text), text
