"""The operator holds the key, so chain and signatures are perfect. Each forgery returns the entry to be blamed."""

import copy
import random
import uuid

import pytest

from frontend.verifier import verify_record
from tests.frontend.verifier.forging import Forgery, leaves, nudged, swap

FORGERIES = {}
LONG_AFTER = "2999-01-01T00:00:00.000000Z"


def forgery(check, words):
    def register(forge):
        FORGERIES[forge.__name__] = (forge, check, words)

    return register


def edited(entry, **data):
    entry["data"].update(data)
    return entry


def result(f, kind="principal"):
    entry = f.last("outcome.solved", kind=kind)
    return entry, entry["data"]["result"]


def sealed_list(f, name):
    entry = f.first("bid.confirmed", bidder_name=name, round_kind="supplementary")
    return entry, entry["data"]["content"]["bids"]


@forgery("winners", "The winning bids")
def a_wrong_winner(f):
    entry, outcome = result(f)
    outcome["winners"] = [outcome["winners"][0] | {"bidder": "Z", "package": {"A": 2}, "bid": 501}]
    return entry


@forgery("base-prices", "X.base_price: the record says 260; the replay gives 261")
def a_price_one_unit_off(f):
    entry, outcome = result(f)
    outcome["winners"][0]["base_price"] -= 1
    return entry


@forgery("base-prices", "A coalition is missing")
def no_coalition(f):
    entry, outcome = result(f)
    outcome["coalitions"].clear()
    return entry


@forgery("base-prices", "could not have won")
def a_rival_bid_that_nobody_made(f):
    entry, outcome = result(f)
    outcome["coalitions"][0]["rival_bids"][0]["bidder"] = "Debtor"
    return entry


@forgery("seed", "not the seed")
def another_seed(f):
    return edited(f.first("outcome.solved"), seed="luckier")


@forgery("additional-prices", "additional_price: the record says 11; the replay gives 12")
def an_additional_price_one_unit_off(f):
    entry, outcome = result(f, "assignment")
    outcome["bands"][0]["placements"][0]["additional_price"] -= 1
    return entry


@forgery("options", "options.A.Y")
def an_option_withheld(f):
    f.first("options.listed")["data"]["options"]["A"]["Y"].pop()
    return f.first("options.listed")


@forgery("licences", "runs")
def a_licence_for_other_blocks(f):
    f.first("licences.granted")["data"]["licences"][0]["bands"][0]["runs"] = [["A", 1, 2]]
    return f.first("licences.granted")


@forgery("caps", "above the cap of £450")
def a_bid_over_its_cap(f):
    entry, rows = sealed_list(f, "X")
    rows.append({"package": {"A": 2}, "amount": 451})
    return entry


@forgery("clock-bids", "over-eligibility")
def a_bid_over_eligibility(f):
    return edited(f.first("bid.confirmed"), content={"package": {"A": 2, "B": 1}, "amount": 250})


@forgery("clock-bids", "not the package's cost")
def a_clock_bid_at_a_discount(f):
    return edited(f.first("bid.confirmed"), content={"package": {"A": 2}, "amount": 199})


@forgery("eligibility", "eligibility: the record says 5")
def eligibility_that_was_not_paid_for(f):
    next(each for each in f.first("auction.frozen")["data"]["bidders"] if each["name"] == "X")["eligibility"] = 5
    return f.first("auction.frozen")


@forgery("procedure", "not the award that was published")
def an_award_changed_at_the_freeze(f):
    return edited(f.first("auction.frozen"), award=f.first("auction.created")["data"]["award"])


@forgery("eligibility", "seats")
def a_seat_for_a_bidder_in_default(f):
    entry = f.first("round.created", kind="supplementary")
    entry["data"]["seats"][f.ids["Debtor"]] = 4
    return entry


@forgery("eligibility", "call for deposit_call.missed")
def a_default_overlooked(f):
    return f.drop(f.first("deposit_call.missed"))


@forgery("excess", "excess")
def excess_demand_hidden(f):
    return edited(f.first("clock.result"), excess={})


@forgery("prices", "prices.A: the record says 111")
def a_price_rise_that_the_award_does_not_give(f):
    return edited(f.first("round.created", number=2), prices={"A": 111, "B": 50})


@forgery("prices", "no excess demand")
def a_price_raised_without_excess(f):
    return edited(f.first("prices.set"), prices={"A": 150, "B": 51})


@forgery("deadlines", "still owed time")
def a_round_closed_on_a_bidder(f):
    f.drop(f.first("bid.confirmed", bidder_name="Z"))
    return f.first("round.closed")


@forgery("deadlines", "bidders")
def an_extension_denied(f):
    entry = f.after(f.first("round.extended"))
    entry["data"]["bidders"].pop()
    return entry


@forgery("deadlines", "spends an extension")
def a_late_bid_that_costs_no_extension(f):
    return f.drop(f.first("extension.spent"))


@forgery("deadlines", "after its deadline")
def a_bid_after_the_deadline(f):
    entry, _ = sealed_list(f, "Z")
    entry["at"] = LONG_AFTER
    return edited(entry, received_at=LONG_AFTER)


@forgery("deadlines", "“paused”")
def a_bid_in_a_paused_round(f):
    return f.drop(f.first("round.resumed"))


@forgery("refusals", "did not break")
def a_lawful_bid_refused(f):
    return edited(f.first("bid.refused"), content={"package": {"A": 2}, "amount": 200})


@forgery("refusals", "did not break")
def a_lawful_list_refused(f):
    entry = f.first("bid.refused", code="faulty-list")
    entry["data"]["content"]["bids"][1]["amount"] = 450
    return entry


@forgery("refusals", "'too-late'")
def a_timely_bid_refused_as_late(f):
    return edited(f.first("bid.refused"), code="too-late")


@forgery("refusals", "'round-not-open'")
def a_bid_refused_in_an_open_round(f):
    return edited(f.first("bid.refused"), code="round-not-open")


@forgery("refusals", "'may-not-bid'")
def a_seated_bidder_turned_away(f):
    return edited(f.first("bid.refused"), code="may-not-bid")


@forgery("procedure", "also approved it")
def a_proxy_bid_approved_by_its_author(f):
    approval = f.first("proxy.approved")
    approval["actor"] = f.after(approval)["actor"] = f.first("proxy.entered")["actor"]
    return approval


@forgery("procedure", "data.content")
def a_proxy_bid_changed_after_approval(f):
    return edited(f.after(f.first("proxy.approved")), content={"package": {"A": 1}, "amount": 100})


@forgery("procedure", "does not allow")
def a_bid_made_by_one_official(f):
    return f.drop(f.first("proxy.approved"))


@forgery("procedure", "does not act for X")
def a_bid_made_by_a_rival(f):
    f.first("bid.confirmed")["actor"] = f.first("bid.confirmed", bidder_name="Z")["actor"]
    return f.first("bid.confirmed")


@forgery("procedure", "already bid")
def a_second_bid(f):
    again = edited(copy.deepcopy(f.first("bid.confirmed")), id=str(uuid.uuid4()))
    f.entries.insert(f.number_of(f.first("bid.confirmed")), again)
    return again


@forgery("procedure", "An official must approve")
def an_outcome_that_nobody_approved(f):
    f.first("outcome.approved")["actor"] = {"role": "system", "user": None}
    return f.first("outcome.approved")


@forgery("procedure", "The actor's role")
def an_official_who_was_never_appointed(f):
    f.first("round.voided")["actor"]["user"] = str(uuid.uuid4())
    return f.first("round.voided")


@forgery("procedure", "while a round was under way")
def a_head_that_opened_a_live_round_to_the_regulator(f):
    f.first("bid.confirmed")["label"] = "A peek"
    return f.first("bid.confirmed")


@forgery("procedure", "head must stand")
def a_round_without_its_head(f):
    del f.first("round.created", number=2)["label"]
    return f.first("round.created", number=2)


@forgery("procedure", "must follow")
def a_record_that_ends_within_an_act(f):
    del f.entries[f.number_of(f.first("round.closed")) :]
    f.entries[-1]["label"] = "The end"
    return f.entries[-1]


@forgery("procedure", "dated before")
def a_backdated_act(f):
    f.first("round.voided")["at"] = "2001-01-01T00:00:00.000000Z"
    return f.first("round.voided")


@forgery("format", "no kind of entry")
def an_unknown_kind(f):
    entry = f.first("message.sent")
    entry["kind"] = "bid.amended"
    return entry


@forgery("format", "discount: Extra inputs")
def an_unknown_key(f):
    return edited(f.first("licences.granted"), discount=1)


@forgery("format", "number: Input should be a valid integer")
def true_for_one(f):
    return edited(f.first("round.created"), number=True)


@forgery("procedure", "amount: Input should be a valid integer")
def a_float_for_money(f):
    return edited(f.first("bid.confirmed"), content={"package": {"A": 2}, "amount": 200.0})


@pytest.mark.parametrize("name", FORGERIES)
def test_the_replay_names_the_forged_entry(name):
    (forge, check, words), f = FORGERIES[name], Forgery()
    blamed = f.number_of(forge(f))
    failure = verify_record(f.record(), public_key=f.public_key).failure
    assert (failure.name, failure.entry) == (check, blamed), failure
    assert words in failure.detail


def test_wording_and_the_engines_name_may_differ():
    f = Forgery()
    edited(f.first("bid.refused"), message="Said another way.")
    edited(f.first("job.queued"), title="Winners")
    edited(f.first("outcome.solved"), engine_version="9.9")["data"]["result"]["engine"] = "mip"
    f.entries[-1]["label"] = "Refund"
    assert verify_record(f.record()).ok


def test_only_a_receipt_or_a_head_exposes_a_bid_removed_without_trace():
    f = Forgery()
    bid = f.first("bid.confirmed", bidder_name="Debtor", round_number=2)
    receipt, earlier, heads = f.receipt(bid), f.receipt(f.first("bid.confirmed")), f.heads()
    assert verify_record(f.record(), receipts=[receipt, earlier], heads=heads).ok
    bid["data"]["id"] = str(uuid.uuid4())
    assert verify_record(f.record(), receipts=[earlier], heads=heads[:3]).ok
    assert verify_record(f.record(), heads=heads).failure.name == "heads"
    assert "has been rewritten" in verify_record(f.record(), receipts=[receipt]).verdict


def test_a_list_removed_with_the_round_left_to_run_out_is_exposed_by_its_receipt():
    f = Forgery()
    bid, _ = sealed_list(f, "X")
    receipt, close = f.receipt(bid), f.first("round.closed", round=bid["data"]["round"])
    f.drop(bid)
    del f.entries[f.number_of(f.first("job.queued")) :]
    for entry in f.entries[f.number_of(close) - 1 :]:
        entry.update(at=LONG_AFTER, actor={"role": "system", "user": None})
    edited(close, reason=None)
    assert verify_record(f.record()).ok
    assert "The bid of X in round 4" in verify_record(f.record(), receipts=[receipt]).verdict


def test_a_record_sealed_at_an_earlier_head_is_called_unfinished_and_a_later_head_exposes_it():
    f = Forgery()
    heads = f.heads()
    del f.entries[f.number_of(f.first("round.created", number=2)) :]
    report = verify_record(f.record())
    assert (report.ok, report.finished, "UNFINISHED" in report.verdict) == (True, False, True)
    assert not verify_record(f.record(), heads=heads[-1:]).ok


def test_a_receipt_that_the_bidder_changed_does_not_count_against_the_record():
    f = Forgery()
    receipt = f.receipt(f.first("bid.confirmed"))
    for path in leaves(receipt):
        changed = copy.deepcopy(receipt)
        swap(changed, path, nudged)
        assert verify_record(f.record(), receipts=[changed]).failure.detail.startswith("Receipt 1 "), path


def test_no_signed_nonsense_crashes_the_verifier():
    chance = random.Random(6)
    paths = [path for path in leaves(Forgery().entries) if path[1] in ("data", "actor", "at", "kind")]
    for path in chance.sample(paths, 60):
        f = Forgery()
        donor = swap(Forgery().entries, chance.choice([other for other in paths if other[-1] == path[-1]]), id)
        swap(f.entries, path, chance.choice([nudged, lambda _, donor=donor: donor]))
        report = verify_record(f.record())
        assert report.ok or report.failure.entry >= path[0] + 1, path
