"""The auctioneer's powers, and deposit calls."""

import time

import pytest

from auction import clock
from auction.errors import NotAllowed, Refusal, WrongTime
from auction.models import Role
from auction.services.deposits import record_deposit
from bidding.models import Bid
from bidding.queries import clock_history, extensions_left
from bidding.rules.activity import OverEligibility
from bidding.services.bids import AlreadyBid, MayNotBid, RoundNotOpen
from bidding.services.clock import place_clock_bid, set_prices
from bidding.services.outcomes import principal_problem
from bidding.services.powers import call_deposits, exclude_bidder, restore_extension, void_round, withdraw_deposit_call
from bidding.services.proxies import approve_proxy_bid, decline_proxy_bid, enter_proxy_bid
from bidding.services.rounds import move_deadline, pause_round
from frontend.scheduler import sweep
from tests.auctions import HOUR, MOMENT, Table, two_categories
from tests.frontend.verifier.database import assert_verifies

pytestmark = pytest.mark.django_db

BOTH = {"A": 2}


@pytest.fixture
def table():
    """Round 2 waits at 110 and 50."""
    table = Table.started(two_categories(), {"X": 4, "Y": 4, "Z": 4})
    table.clock_round(X=BOTH, Y=BOTH, Z=BOTH)
    return table


def round_in_which_y_is_late(table):
    table.open()
    table.bid("X", BOTH), table.bid("Z", BOTH)
    move_deadline(table.auctioneer, table.round, clock.now(), reason="Test")
    table.expire()
    table.bid("Y", {"B": 1})
    return table.close()


def test_voiding_restores_eligibility_prices_and_extensions_and_deletes_nothing(table):
    set_prices(table.auctioneer, table.round, (150, 50), reason="Faster")
    second, y = round_in_which_y_is_late(table), table.bidders["Y"]
    third = table.open()
    assert (clock_history(table.auction, y).eligibility, extensions_left(table.auction, y)) == (1, 1)

    again = void_round(table.auctioneer, second, reason="A fault")
    assert (again.number, again.prices, again.seats.get(bidder=y).eligibility) == (2, [150, 50], 4)
    assert (clock_history(table.auction, y).eligibility, extensions_left(table.auction, y)) == (4, 2)
    assert Bid.objects.filter(round__void=True).count() == 3
    assert {bid.amount for bid in principal_problem(table.auction).bids} == {200}
    with pytest.raises(RoundNotOpen, match="voided"):
        place_clock_bid(table.users["X"], third, (2, 0))


def test_only_a_spent_extension_can_be_restored(table):
    round_in_which_y_is_late(table)
    restore_extension(table.auctioneer, table.bidders["Y"], reason="Our fault")
    assert extensions_left(table.auction, table.bidders["Y"]) == 2
    with pytest.raises(Refusal, match="all its extensions"):
        restore_extension(table.auctioneer, table.bidders["Y"], reason="Again")


@pytest.mark.parametrize(("bids_stand", "demand", "bidders"), [(True, [4, 0], "XYZ"), (False, [2, 0], "XY")])
def test_exclusion_says_whether_the_bids_stand(table, bids_stand, demand, bidders):
    table.open()
    table.bid("X", BOTH), table.bid("Y", {}), table.bid("Z", BOTH)
    exclude_bidder(table.auctioneer, table.bidders["Z"], bids_stand=bids_stand, reason="Collusion")
    assert table.close().demand == demand
    assert {bid.bidder for bid in principal_problem(table.auction).bids} == set(bidders)
    assert not table.round.seats.filter(bidder=table.bidders["Z"]).exists()


def test_each_power_needs_a_reason(table):
    entries = table.auction.log.count()
    for move in (
        lambda: void_round(table.auctioneer, table.auction.rounds.first(), reason=" "),
        lambda: exclude_bidder(table.auctioneer, table.bidders["X"], bids_stand=True, reason=""),
        lambda: set_prices(table.auctioneer, table.round, (120, 50), reason=""),
    ):
        with pytest.raises(Refusal, match="Enter the reason"):
            move()
    assert (table.auction.log.count(), table.round.prices) == (entries, [110, 50])


def enter(table, counts, amount):
    content = {"package": counts, "amount": amount}
    return enter_proxy_bid(table.auctioneer, table.round, table.bidders["X"], content, reason="Its line is down")


def test_a_bid_entered_for_a_bidder_needs_a_second_official(table):
    second = table.add_user(Role.AUCTIONEER)
    round_ = pause_round(table.auctioneer, table.open(), reason="A bidder's line is down")
    with pytest.raises(OverEligibility):
        enter(table, {"A": 2, "B": 1}, 270)
    proxy = enter(table, BOTH, 220)
    with pytest.raises(NotAllowed, match="second official"):
        approve_proxy_bid(table.auctioneer, proxy, reason="My own")
    assert not round_.bids.exists()
    bid = approve_proxy_bid(second, proxy, reason="Heard the call")
    assert (bid.bidder, bid.content) == (table.bidders["X"], {"package": BOTH, "amount": 220})
    with pytest.raises(WrongTime, match="already been approved"):
        decline_proxy_bid(second, proxy, reason="Too late")


def test_the_bidders_own_bid_beats_one_that_waits_for_approval(table):
    second = table.add_user(Role.AUCTIONEER)
    table.open()
    proxy = enter(table, BOTH, 220)
    table.bid("X", {"A": 1})
    with pytest.raises(AlreadyBid):
        approve_proxy_bid(second, proxy, reason="Heard the call")


def call_and_let_it_fall_due(table):
    record_deposit(table.auctioneer, table.bidders["X"], 500, reference="Early")
    record_deposit(table.auctioneer, table.bidders["Y"], 1, reference="Some")
    due_at = clock.now() + MOMENT
    calls = call_deposits(table.auctioneer, table.auction, percent=33, due_at=due_at, reason="Prices have risen")
    assert {call.bidder.name: call.required for call in calls} == {"Y": 66, "Z": 66}
    time.sleep(max(0, (due_at - clock.now()).total_seconds()))


def test_a_bidder_that_misses_a_deposit_call_bids_no_more_but_its_bids_stand(table):
    call_and_let_it_fall_due(table)
    record_deposit(table.auctioneer, table.bidders["Y"], 61, reference="Too late")
    table.open()
    with pytest.raises(MayNotBid, match="deposit call"):
        table.bid("Y", BOTH)
    assert {bid.bidder for bid in principal_problem(table.auction).bids} == {"X", "Y", "Z"}


def test_a_missed_call_bars_bids_before_the_scheduler_has_noticed(table):
    second = table.add_user(Role.AUCTIONEER)
    table.open()
    content = {"package": BOTH, "amount": 220}
    proxy = enter_proxy_bid(table.auctioneer, table.round, table.bidders["Z"], content, reason="Its line is down")
    call_and_let_it_fall_due(table)
    with pytest.raises(MayNotBid, match="deposit call"):
        table.bid("Y", BOTH)
    with pytest.raises(MayNotBid, match="deposit call"):
        approve_proxy_bid(second, proxy, reason="Heard the call")
    table.bid("X", BOTH)
    assert table.round.bids.get().bidder.name == "X"


def test_a_call_is_met_by_paying_in_time_and_never_shows_an_open_rounds_bid(table):
    table.open()
    table.bid("Y", BOTH)
    calls = call_deposits(table.auctioneer, table.auction, percent=50, due_at=clock.now() + HOUR, reason="Rising")
    assert {call.required for call in calls} == {100}
    record_deposit(table.auctioneer, table.bidders["Y"], 96, reference="In time")
    assert [bidder.deposit_calls.get().state for bidder in table.bidders.values()] == ["open", "met", "open"]


def test_voiding_the_round_behind_a_call_lifts_the_default(table):
    call_and_let_it_fall_due(table)
    sweep()
    assert [bidder.defaulted for bidder in table.refresh().bidders.values()] == [False, True, True]
    void_round(table.auctioneer, table.auction.rounds.first(), reason="A fault")
    assert table.clock_round(Y=BOTH, Z=BOTH).demand == [4, 0]


def test_withdrawing_a_missed_call_lifts_the_default_but_gives_no_missed_round_back(table):
    call_and_let_it_fall_due(table)
    sweep()
    withdraw_deposit_call(table.auctioneer, table.bidders["Y"], reason="Paid in time, during an outage")
    assert table.clock_round(X=BOTH, Y=BOTH).demand == [4, 0]
    withdraw_deposit_call(table.auctioneer, table.bidders["Z"], reason="So had this one")
    with pytest.raises(Refusal, match="no open or missed"):
        withdraw_deposit_call(table.auctioneer, table.bidders["Z"], reason="Again")
    assert table.clock_round(X=BOTH, Z=BOTH).demand == [2, 0]
    assert table.round.seats.filter(bidder=table.bidders["Z"]).exists()
    assert_verifies(table.auction)
