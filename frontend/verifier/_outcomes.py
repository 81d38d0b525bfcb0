"""Replaying the solves and their approval: options, plans, additional prices and licences."""

from assignment.rules import band_outcome_json, licence_terms, option_bids, options_json
from auction.rules.signatures import seed_hash
from bidding.rules.content import holdings_in
from frontend.verifier._principal import check_principal
from frontend.verifier._replay import Replay
from frontend.verifier._rounds import expect_round, expect_solve
from frontend.verifier._state import Job, Outcome
from wdp_core.assignment import assign, bands_to_assign, options
from wdp_core.canonical import Json


def stop_job(replay: Replay, data: Json) -> None:
    _job(replay, data, "queued").state = replay.entry["kind"].removeprefix("job.")


def retry_job(replay: Replay, data: Json) -> None:
    _job(replay, data, "failed", "cancelled").state = "queued"


def finish_job(replay: Replay, data: Json) -> None:
    job = _job(replay, data, "queued")
    job.state = "done"
    if job.purpose == "assignment":
        _expect_options(replay)
        return
    kind = "principal" if job.purpose == "principal" else "assignment"
    solved = replay.expect("outcome.solved", kind=kind)
    replay.require_shape(f"{kind} outcome", solved["result"])
    committed = seed_hash(solved["seed"]) == replay.state.seed_hash
    replay.require(committed, "seed", "This is not the seed whose hash was published before round 1.")
    replay.count("seed")
    (check_principal if kind == "principal" else _check_assignment)(replay, solved["result"], solved["seed"])
    id_ = replay.new_id(solved["outcome"])
    replay.state.outcomes[id_] = Outcome(id_, kind, solved["result"])
    replay.expect_head()


def approve(replay: Replay, data: Json) -> None:
    state, outcome = replay.state, replay.find(replay.state.outcomes, data["outcome"], "outcome")
    replay.require(replay.role != "system" or state.autopilot, "procedure", "An official must approve an outcome.")
    replay.require(not outcome.void and not outcome.approved_at, "procedure", "The outcome is void, or was approved.")
    outcome.approved_at = replay.now
    if outcome.kind == "principal":
        expect_solve(replay, "assignment")
    else:
        state.licences = licence_terms(state.outcome("principal").data, outcome.data)
        replay.expect("licences.granted", "licences", licences=state.licences)
        replay.count("licences", len(state.licences))
        replay.enter_stage("complete")
    replay.expect_head()


def _job(replay: Replay, data: Json, *states: str) -> Job:
    job = replay.find(replay.state.jobs, data["job"], "job")
    replay.require(job.state in states, "procedure", f"The job is {job.state}.")
    return job


def _expect_options(replay: Replay) -> None:
    state, principal, spectrum = replay.state, replay.state.outcome("principal"), replay.state.award.spectrum
    holdings = holdings_in(state.award, principal.data)
    state.options = {band: options(spectrum, band, holdings) for band in bands_to_assign(spectrum, holdings)}
    listed = {band: options_json(by_name) for band, by_name in state.options.items()}
    stated = replay.expect("options.listed", "options", outcome=principal.id)["options"]
    replay.same("options", "options", _in_order(stated), _in_order(listed))
    offers = [(name, len(offered)) for by_name in state.options.values() for name, offered in by_name.items()]
    replay.count("options", sum(number for _, number in offers))
    choosers = {name for name, number in offers if number > 1}
    if seats := {bidder.id: 0 for bidder in state.qualified() if bidder.name in choosers}:
        expect_round(replay, "assignment", state.standing_rounds("supplementary")[0].number + 1, seats)
    else:
        expect_solve(replay, "licensing")


def _in_order(by_band: Json) -> Json:
    return {band: {name: sorted(listed) for name, listed in by_name.items()} for band, by_name in by_band.items()}


def _check_assignment(replay: Replay, stated: Json, seed: str) -> None:
    state = replay.state
    holdings = holdings_in(state.award, state.outcome("principal").data)
    by_name = {name: option_bids(content) for name, content in state.standing_bids("assignment")}
    bands = []
    for band in state.options:
        bids = {name: by_band[band] for name, by_band in by_name.items() if band in by_band}
        outcome = assign(state.award.spectrum, band, holdings, bids, seed=seed, settings=replay.settings)
        bands.append(band_outcome_json(outcome))
    replay.same("additional-prices", "result", stated, {"bands": bands})
    replay.count("additional-prices", len(bands))
