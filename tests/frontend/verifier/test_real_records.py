"""Records that the services and a real worker wrote."""

import time

import pytest

from assignment.services.bids import place_assignment_bids
from auction import clock
from auction.examples import example_text
from auction.services.deposits import record_deposit
from bidding.services.bids import MayNotBid
from bidding.services.powers import call_deposits, exclude_bidder, void_round
from bidding.services.rounds import resume_round, schedule_round
from frontend.record import export_record
from frontend.robots.simulation import simulate
from frontend.scheduler import sweep
from frontend.verifier import verify_record
from frontend.verifier._shapes import KINDS
from tests.auctions import HOUR, MOMENT, Table, two_categories
from tests.frontend.verifier.database import assert_verifies
from tests.frontend.verifier.eventful import eventful_auction

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("worker")]


def test_an_auction_with_every_kind_of_entry_verifies_and_its_log_gives_the_database():
    auction = eventful_auction().auction
    assert set(auction.log.values_list("kind", flat=True)) == set(KINDS)
    receipts = [bid.receipt for round_ in auction.rounds.all() for bid in round_.bids.all()]
    heads = [head.signed for head in auction.heads.all()]
    report = assert_verifies(auction, independent=True, public_key=auction.public_key, receipts=receipts, heads=heads)
    assert report.finished
    assert {check.status for check in report.checks} == {"passed"}


QUICK = {"increment_percent": 50}
SCALED = {"increment": "scaled", "least_increment_percent": 30, "greatest_increment_percent": 80}
OPTIONS = [
    {"disclosure": "excess", "cap": "absolute", "price_unit": 10, **QUICK},
    {"activity": "revealed-preference", "cap": "revealed-preference", "reserve": "reserve-bidder", **QUICK},
    {"activity": "garp", "cap": "revealed-preference", "core_weights": "reserve", **SCALED},
    {"disclosure": "prices-only", "reserve": "reserve-bidder", "core_weights": "reserve", **QUICK},
]


@pytest.mark.parametrize("seed", range(len(OPTIONS)))
def test_robots_auctions_verify_under_every_rule_option(seed):
    auction = simulate(two_categories(**OPTIONS[seed]), bidders=3, seed=seed).auction
    assert assert_verifies(auction).finished
    assert verify_record(export_record(auction), independent=True).ok


def test_a_robots_auction_of_overlapping_categories_verifies():
    auction = simulate(example_text("demo"), bidders=3, seed=1).auction
    assert assert_verifies(auction, independent=True).finished


def test_voiding_and_exclusion_after_the_outcomes_verify_at_every_step():
    table = Table.started(two_categories(), {"X": 4, "Y": 4, "Z": 4})
    first = table.clock_round(X={"A": 1}, Y={"A": 1}, Z={"B": 1})
    table.supplementary_round()
    table.approve()
    place_assignment_bids(table.users["X"], table.open(), {})
    assert not assert_verifies(table.auction).finished
    void_round(table.auctioneer, table.round, reason="A fault")
    table.open()
    exclude_bidder(table.auctioneer, table.bidders["Y"], bids_stand=False, reason="Collusion")
    table.solved()
    assert_verifies(table.auction)
    void_round(table.auctioneer, first, reason="Begin again")
    table.clock_round(X={"A": 2})
    table.supplementary_round()
    table.approve()
    table.approve()
    assert assert_verifies(table.auction).finished


def test_a_default_lapses_with_the_round_that_is_voided():
    table = Table.started(two_categories(), {"X": 4, "Y": 4})
    first = table.clock_round(X={"A": 2}, Y={"A": 2})
    call_deposits(table.auctioneer, table.auction, percent=100, due_at=clock.now() + MOMENT, reason="Prudence")
    time.sleep(MOMENT.total_seconds())
    record_deposit(table.auctioneer, table.bidders["X"], 200, reference="Too late")
    assert table.refresh().bidders["X"].defaulted
    void_round(table.auctioneer, first, reason="A fault")
    assert_verifies(table.auction)


def test_a_close_finds_a_default_that_the_scheduler_has_not_yet_noticed():
    table = Table.started(two_categories(), {"X": 4, "Y": 400, "Z": 400})
    table.clock_round(X={"A": 2}, Y={"A": 2}, Z={"A": 2})
    call_deposits(table.auctioneer, table.auction, percent=100, due_at=clock.now() + MOMENT, reason="Prudence")
    table.open()
    for name in "YZ":
        table.bid(name, {"A": 2})
    table.bid("X", {"A": 1})
    time.sleep(MOMENT.total_seconds())
    table.close()
    assert sorted(table.round.seats.values_list("bidder__name", flat=True)) == ["Y", "Z"]


def test_a_bid_refused_for_a_default_not_yet_recorded_verifies():
    table = Table.started(two_categories(), {"X": 4, "Y": 400})
    table.clock_round(X={"A": 2}, Y={"A": 2})
    call_deposits(table.auctioneer, table.auction, percent=100, due_at=clock.now() + MOMENT, reason="Prudence")
    round_ = table.open()
    time.sleep(MOMENT.total_seconds())
    with pytest.raises(MayNotBid):
        table.bid("X", {"A": 2})
    void_round(table.auctioneer, round_, reason="A fault")
    assert_verifies(table.auction)


def test_a_round_held_without_ever_taking_bids_verifies():
    table = Table.started(two_categories(), {"X": 4})
    schedule_round(table.auctioneer, table.round, opens_at=clock.now() + 3 * MOMENT, length=MOMENT, reason="Soon")
    time.sleep(3 * MOMENT.total_seconds() + 2.1)
    sweep()
    resume_round(table.auctioneer, table.round, time_left=HOUR, reason="The service is back")
    table.bid("X", {"A": 2})
    table.close()
    assert len(table.log("round.held")) == 1
    assert_verifies(table.auction)
