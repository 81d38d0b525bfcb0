"""Clock rounds through the services: bids, deadlines, extensions, pauses, outages and the timetable."""

import time
from datetime import timedelta

import pytest

from auction import clock
from auction.errors import Refusal, WrongTime
from auction.models import Pulse, Stage
from auction.rules.timetable import Timetable
from auction.services.auctions import set_timetable
from bidding.models import RoundKind, RoundState
from bidding.queries import extensions_left
from bidding.rules.activity import OverEligibility
from bidding.rules.caps import PackageBid
from bidding.services.bids import AlreadyBid, MayNotBid, RoundNotOpen, TooLate
from bidding.services.clock import end_clock, place_clock_bid, set_prices
from bidding.services.rounds import move_deadline, pause_round, resume_round, schedule_round
from bidding.services.supplementary import DraftChanged, place_supplementary_bids, save_draft
from frontend.scheduler import sweep
from tests.auctions import HOUR, Table, two_categories

pytestmark = pytest.mark.django_db

BOTH = {"A": 2}


def started(**rules):
    return Table.started(two_categories(**rules), {"X": 4, "Y": 4})


def seats(table):
    return dict(table.round.seats.values_list("bidder__name", "eligibility"))


def left(table, name):
    return extensions_left(table.auction, table.bidders[name])


def run_out_of_time(table):
    """Bring the deadline forward to now, without sweeping."""
    move_deadline(table.auctioneer, table.round, clock.now(), reason="Test")
    time.sleep(0.002)


def test_prices_rise_with_excess_and_the_clock_ends_when_demand_fits():
    table = started()
    first = table.clock_round(X=BOTH, Y={"A": 1, "B": 1})
    assert (first.demand, first.excess, table.round.prices, seats(table)) == (
        [3, 1],
        [1, 0],
        [110, 50],
        {"X": 4, "Y": 3},
    )
    table.clock_round(X=BOTH, Y={"B": 1})
    assert (table.auction.stage, table.round.kind, table.round.number) == ("supplementary", "supplementary", 3)


def test_a_refused_bid_changes_nothing_but_the_log():
    table = started()
    round_ = table.open()
    with pytest.raises(OverEligibility):
        table.bid("X", {"A": 2, "B": 1})
    [refused] = table.log("bid.refused")
    assert (refused["code"], refused["content"]) == ("over-eligibility", {"package": {"A": 2, "B": 1}, "amount": 250})
    assert not round_.bids.exists()


def test_a_confirmed_bid_is_final_and_a_retry_gets_the_same_receipt():
    table = started()
    round_ = table.open()
    receipt = table.bid("X", BOTH).receipt
    with pytest.raises(AlreadyBid):
        table.bid("X", {"A": 1})
    table.bid("Y", BOTH)
    table.close()
    assert place_clock_bid(table.users["X"], round_, (2, 0)).receipt == receipt


def test_a_bid_for_a_past_round_is_never_applied_to_the_next():
    table = Table.started(two_categories(extensions=0), {"X": 4, "Y": 4, "Z": 4})
    first = table.open()
    table.bid("X", BOTH), table.bid("Y", BOTH)
    run_out_of_time(table)
    with pytest.raises(TooLate, match="Round 1 has closed for you"):
        table.bid("Z", BOTH)
    sweep()
    table.open()
    with pytest.raises(TooLate, match="Round 1 has closed"):
        place_clock_bid(table.users["Z"], first, (2, 0))
    assert seats(table) == {"X": 4, "Y": 4}


def test_an_empty_first_bid_excludes_but_leaving_later_does_not():
    table = Table.started(two_categories(), {"X": 4, "Y": 4, "Z": 4})
    table.clock_round(X=BOTH, Y=BOTH)
    table.clock_round(X=BOTH)
    round_ = table.open()
    place_supplementary_bids(table.users["Y"], round_, [PackageBid((2, 0), 220)])
    with pytest.raises(MayNotBid, match="round 1"):
        place_supplementary_bids(table.users["Z"], round_, [])


def test_a_late_bidder_spends_one_extension_which_ends_when_it_bids():
    table = started()
    table.open()
    table.bid("X", BOTH)
    run_out_of_time(table)
    sweep()
    assert table.round.extended_until - table.round.closes_at == timedelta(minutes=30)
    table.bid("Y", BOTH)
    sweep()
    assert (table.round.number, left(table, "X"), left(table, "Y")) == (2, 2, 1)


def test_a_bid_that_beats_the_scheduler_to_the_extension_spends_it_once():
    table = started()
    table.open()
    run_out_of_time(table)
    table.bid("X", BOTH)
    sweep()
    assert (left(table, "X"), left(table, "Y"), table.round.state) == (1, 1, RoundState.OPEN)


def test_an_extension_comes_once_a_round_and_only_to_those_with_one_left():
    table = Table.started(two_categories(extensions=1), {"X": 4, "Y": 4, "Z": 4})
    table.open()
    table.bid("X", BOTH), table.bid("Z", BOTH)
    run_out_of_time(table)
    table.bid("Y", BOTH)
    sweep()
    table.open()
    table.bid("X", BOTH)
    run_out_of_time(table)
    sweep()
    with pytest.raises(TooLate, match="Round 2 has closed for you"):
        table.bid("Y", BOTH)
    run_out_of_time(table)
    with pytest.raises(TooLate):
        table.bid("Z", BOTH)
    assert table.expire().demand == [2, 0]


def test_a_round_cannot_be_closed_or_shortened_on_a_bidder():
    table = Table.started(two_categories(), {"X": 4}, mock=False)
    round_ = table.open()
    with pytest.raises(WrongTime, match="can still bid"):
        table.close()
    with pytest.raises(Refusal, match="only be moved later"):
        run_out_of_time(table)
    later = round_.closes_at + HOUR
    assert move_deadline(table.auctioneer, round_, later, reason="Asked for").closes_at == later


def test_a_pause_stops_bids_and_keeps_the_time_left():
    table = Table.started(two_categories(), {"X": 4}, mock=False)
    paused = pause_round(table.auctioneer, table.open(), reason="Fire alarm")
    with pytest.raises(RoundNotOpen, match="paused"):
        table.bid("X", BOTH)
    with pytest.raises(Refusal, match="cannot resume with less"):
        resume_round(table.auctioneer, paused, time_left=HOUR / 2, reason="All clear")
    resumed = resume_round(table.auctioneer, paused, reason="All clear")
    assert resumed.closes_at - resumed.running_since == paused.closes_at - paused.paused_at
    assert table.bid("X", BOTH)


@pytest.fixture
def held():
    table = started()
    table.open()
    table.bid("X", BOTH)
    run_out_of_time(table)
    Pulse.objects.create(service="web", seen_at=clock.now(), up_since=clock.now())
    with pytest.raises(RoundNotOpen, match="was down"):
        table.bid("Y", BOTH)
    sweep()
    assert (table.round.state, left(table, "Y")) == (RoundState.HELD, 2)
    return table


def test_a_held_round_can_be_reopened_at_no_cost_to_bidders(held):
    with pytest.raises(Refusal, match="how long"):
        resume_round(held.auctioneer, held.round, reason="Outage")
    resume_round(held.auctioneer, held.round, time_left=HOUR, reason="Outage")
    held.bid("Y", BOTH)
    assert left(held, "Y") == 2


def test_if_a_held_rounds_deadline_stands_extensions_run_from_then(held):
    round_ = held.close()
    assert round_.extended_until - round_.running_since == timedelta(minutes=30)
    assert left(held, "Y") == 1


def opened_late(by):
    table = started()
    schedule_round(table.auctioneer, table.round, opens_at=clock.now() + HOUR, length=HOUR, reason="Later")
    with pytest.raises(RoundNotOpen, match="scheduled"):
        table.bid("X", BOTH)
    opens_at = clock.now() - by
    table.auction.rounds.update(opens_at=opens_at, closes_at=opens_at + HOUR)
    sweep()
    return table


def test_a_round_that_opens_late_keeps_its_length():
    round_ = opened_late(by=HOUR / 2).round
    assert (round_.state, round_.closes_at - round_.opened_at) == (RoundState.OPEN, HOUR)


def test_a_round_that_an_outage_swallowed_whole_is_held_and_not_run_when_nobody_expects_it():
    table = opened_late(by=9 * HOUR)
    sweep()
    assert (table.round.state, left(table, "X")) == (RoundState.HELD, 2)
    resume_round(table.auctioneer, table.round, time_left=HOUR, reason="Bidders have been told")
    table.bid("X", BOTH)
    assert left(table, "X") == 2


def test_a_timetable_runs_rounds_unattended():
    table = started()
    set_timetable(table.auctioneer, table.auction, Timetable(break_seconds=0, close_early=True), reason="Unattended")
    sweep()
    table.bid("X", BOTH), table.bid("Y", BOTH)
    set_timetable(table.auctioneer, table.auction, Timetable(break_seconds=600, close_early=True), reason="Slower")
    sweep(), sweep(), sweep()
    round_ = table.round
    assert (round_.number, round_.state) == (2, RoundState.SCHEDULED)
    assert round_.opens_at - round_.created_at == timedelta(minutes=10)


def test_prices_can_be_changed_only_between_rounds():
    table = started()
    with pytest.raises(WrongTime, match="reserve prices"):
        set_prices(table.auctioneer, table.round, (150, 50), reason="Faster")
    table.clock_round(X=BOTH, Y=BOTH)
    set_prices(table.auctioneer, table.round, (150, 50), reason="Faster")
    with pytest.raises(WrongTime, match="open"):
        set_prices(table.auctioneer, table.open(), (160, 50), reason="Faster still")
    assert table.bid("X", BOTH).content["amount"] == 300


def test_the_clock_can_be_ended_early():
    table = started()
    table.clock_round(X=BOTH, Y=BOTH)
    round_ = end_clock(table.auctioneer, table.round, reason="Little excess is left")
    assert (round_.kind, round_.number) == (RoundKind.SUPPLEMENTARY, 2)
    assert table.refresh().auction.stage == Stage.SUPPLEMENTARY


def test_a_draft_keeps_faulty_rows_and_is_not_overwritten_from_a_stale_page():
    table = started()
    table.clock_round(X=BOTH)
    draft = save_draft(table.users["X"], table.round, [PackageBid((2, 0), 1)], revision=0)
    assert (draft.revision, draft.content) == (1, {"bids": [{"package": BOTH, "amount": 1}]})
    with pytest.raises(DraftChanged):
        save_draft(table.users["X"], table.round, [], revision=0)
