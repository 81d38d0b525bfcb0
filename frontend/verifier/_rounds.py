"""Replaying what each round leads to: demand, excess, the next prices and who keeps a seat."""

from bidding.rules.history import ClockHistory
from bidding.rules.prices import check_prices, next_prices
from frontend.verifier._deposits import expect_settlements
from frontend.verifier._replay import Replay
from frontend.verifier._state import WAITING, Job, Round, State
from wdp_core.canonical import Json
from wdp_core.excess import excess_demand
from wdp_core.spectrum import Vector


def expect_round(replay: Replay, kind: str, number: int, seats: dict[str, int], prices: Vector = ()) -> None:
    state = replay.state
    replay.enter_stage(kind)
    data = replay.expect("round.created", kind=kind, number=number)
    by_category = dict(zip(state.award.spectrum.ids, prices, strict=True)) if kind == "clock" else None
    replay.same("prices", "prices", data["prices"], by_category)
    replay.same("eligibility", "seats", data["seats"], seats)
    replay.count("eligibility")
    if kind == "clock":
        replay.count("prices")
    id_ = replay.new_id(data["round"])
    state.rounds[id_] = Round(id_, kind, number, prices, seats, replay.now, _histories(state), state.options)


def expect_solve(replay: Replay, stage: str) -> None:
    """Each of the stages "principal", "assignment" and "licensing" begins with its own solve."""
    replay.enter_stage(stage)
    replay.state.jobs[replay.new_id(replay.expect("job.queued")["job"])] = Job(stage)


def conclude(replay: Replay, round_: Round) -> None:
    round_.state, round_.closed_at, round_.paused_at = "closed", replay.now, None
    replay.count("deadlines")
    expect_settlements(replay)
    if round_.kind == "clock":
        _expect_result(replay, round_)
    else:
        expect_solve(replay, "principal" if round_.kind == "supplementary" else "licensing")
    replay.expect_head()


def set_prices(replay: Replay, data: Json) -> None:
    award, (round_, previous) = replay.state.award, _waiting_clock_round(replay, data)
    replay.same("prices", "The categories", sorted(data["prices"]), sorted(award.spectrum.ids))
    round_.prices = award.spectrum.vector(data["prices"])
    with replay.applying_rules("prices", "A price"):
        check_prices(award, previous.prices, previous.excess, round_.prices)


def end_clock(replay: Replay, data: Json) -> None:
    round_, final = _waiting_clock_round(replay, data)
    round_.void = True
    _expect_supplementary_round(replay, final)
    replay.expect_head()


def _waiting_clock_round(replay: Replay, data: Json) -> tuple[Round, Round]:
    """The round, and the one before it."""
    round_ = replay.round(data["round"], *WAITING)
    replay.require(round_.kind == "clock" and round_.number > 1, "prices", "This needs a clock round after the first.")
    return round_, replay.state.standing_rounds("clock")[-2]


def _expect_result(replay: Replay, round_: Round) -> None:
    state, award, spectrum = replay.state, replay.state.award, replay.state.award.spectrum
    standing = sorted((b for b in round_.bids if state.bidders[b].bids_stand), key=lambda b: state.bidders[b].name)
    packages = {bidder: spectrum.vector(round_.bids[bidder]["package"]) for bidder in standing}
    demand, excess = spectrum.total(packages.values()), excess_demand(spectrum, list(packages.values()))
    round_.demand, round_.excess = demand, excess
    figures = {"demand": spectrum.counts(demand), "excess": spectrum.counts(excess)}
    replay.expect("clock.result", "excess", round=round_.id, **figures)
    replay.count("excess")
    if not any(excess):
        _expect_supplementary_round(replay, round_)
        return
    kept = {
        bidder: min(eligibility, award.points_of(packages.get(bidder, spectrum.empty)))
        for bidder, eligibility in round_.seats.items()
        if state.bidders[bidder].may_bid
    }
    seats = {bidder: points for bidder, points in kept.items() if points}
    expect_round(replay, "clock", round_.number + 1, seats, next_prices(award, round_.prices, demand, excess))


def _expect_supplementary_round(replay: Replay, final: Round) -> None:
    first = replay.state.standing_rounds("clock")[0]
    entered = (replay.state.bidders[bidder] for bidder, content in first.bids.items() if content["package"])
    seats = {bidder.id: bidder.initial_eligibility for bidder in entered if bidder.may_bid}
    expect_round(replay, "supplementary", final.number + 1, seats)


def _histories(state: State) -> dict[str, ClockHistory]:
    """Every round that is not void has closed when a new one is made."""
    if not (earlier := state.standing_rounds("clock")):
        return {bidder.id: ClockHistory(bidder.initial_eligibility) for bidder in state.qualified()}
    last, award = earlier[-1], state.award
    chosen = {bidder: award.spectrum.vector(content["package"]) for bidder, content in last.bids.items()}
    return {
        bidder: history.then(award, last.prices, chosen.get(bidder, award.spectrum.empty))
        for bidder, history in last.histories.items()
    }
