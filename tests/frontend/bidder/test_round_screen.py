"""The round screen in each state, and what it must not give away."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from auction import clock
from auction.models import DepositCall
from auction.services.deposits import record_deposit, settle_deposit_calls
from bidding.models import Round, RoundState
from bidding.services.clock import end_clock, set_prices
from bidding.services.powers import call_deposits, exclude_bidder, restore_extension, void_round
from bidding.services.rounds import pause_round, schedule_round
from tests.auctions import HOUR, Table, two_categories
from tests.frontend.bidder.visits import Visitor, lots, run_out

pytestmark = pytest.mark.django_db

BOTH = {"A": 2}


def started(**rules):
    table = Table.started(two_categories(**rules), {"X": 4, "Y": 4, "Z": 4})
    return table, Visitor(table, "X")


def test_each_change_of_state_is_said_and_changes_the_version():
    table, x = started()
    versions = []

    def says(words):
        page = x.open()
        versions.append(x.state()["version"])
        assert words in page.text and f'data-version="{versions[-1]}"' in page.html

    says("Not yet scheduled")
    schedule_round(table.auctioneer, table.round, length=HOUR, opens_at=clock.now() + HOUR, reason="Later")
    says("Opens in")
    table.open()
    says("Open for bids")
    pause_round(table.auctioneer, table.round, reason="A query")
    says("Time left Stopped at 59 minutes")
    Round.objects.update(state=RoundState.HELD)
    says("The service was interrupted")
    void_round(table.auctioneer, table.round, reason="A fault")
    says("voided this round")
    table.open()
    table.bid("X", BOTH)
    says("nothing more to do")
    table.bid("Y", BOTH), table.bid("Z", BOTH)
    table.close()
    says("Round 1 has closed with excess demand")
    table.clock_round(Y=BOTH, Z=BOTH)
    says("you have left the clock")
    table.clock_round(Y=BOTH)
    says("Your list of packages")
    table.supplementary_round()
    says("are being worked out")
    assert len(set(versions)) == len(versions)


def test_a_drafts_prices_are_nowhere_until_the_round_is_scheduled():
    table, x = started()
    table.clock_round(X=BOTH, Y=BOTH)
    before = x.everything()
    set_prices(table.auctioneer, table.round, (177, 50), reason="Faster")
    assert x.everything() == before
    assert "£110" not in before[0]
    assert [x.post(route, table.round.pk, data=lots(1, 0)).status for route in ("totals", "package")] == [409, 409]
    schedule_round(table.auctioneer, table.round, length=HOUR, opens_at=clock.now() + HOUR, reason="Later")
    assert "£177 up 77%" in x.open().text
    basis = x.state()["basis"]
    set_prices(table.auctioneer, table.round, (150, 50), reason="Slower")
    assert x.state()["basis"] != basis


def test_a_round_that_was_called_off_is_not_shown_as_voided():
    table, x = started()
    table.clock_round(X=BOTH, Y=BOTH)
    end_clock(table.auctioneer, table.round, reason="Enough")
    pages = x.everything()[0]
    assert "£110" not in pages and "voided" not in pages


@pytest.mark.parametrize(
    ("disclosure", "columns"), [("aggregate", "demand\r\n1,A,100,2,6"), ("excess", "excess demand\r\n1,A,100,2,4")]
)
def test_the_disclosed_figure_is_the_one_that_the_award_names(disclosure, columns):
    table, x = started(disclosure=disclosure)
    table.clock_round(X=BOTH, Y=BOTH, Z=BOTH)
    assert f"your lots,{columns}\r\n" in x.get("prices_file", "csv").content.decode()
    assert f"{disclosure.replace('aggregate', 'demand')} {columns[-1]}" in x.open().text
    assert f"1 £100 {columns[-1]} 2" in x.open("prices").text


@pytest.mark.parametrize(
    ("disclosure", "secret"), [("prices-only", "demand excess"), ("excess", "demand"), ("aggregate", "excess")]
)
def test_undisclosed_figures_change_nothing_that_a_bidder_sees(disclosure, secret):
    table, x = started(disclosure=disclosure)
    closed = table.clock_round(X=BOTH, Y=BOTH, Z=BOTH)
    schedule_round(table.auctioneer, table.round, length=HOUR, reason="Next")
    pause_round(table.auctioneer, table.round, reason="So that no countdown runs")
    before = x.everything(), x.get("prices_file", "csv").content
    Round.objects.filter(pk=closed.pk).update(**{figure: [77, 88] for figure in secret.split()})
    assert (x.everything(), x.get("prices_file", "csv").content) == before


def test_once_a_bid_is_in_nothing_shows_a_rivals_bid_extension_or_exclusion():
    table, x = started()
    table.open()
    table.bid("X", BOTH)
    before = x.everything()
    run_out(table)
    assert table.expire().extended_until
    assert x.everything() == before
    table.bid("Y", BOTH)
    pause_round(table.auctioneer, table.round, reason="Z has lost power")
    exclude_bidder(table.auctioneer, table.bidders["Y"], bids_stand=False, reason="Collusion")
    assert x.everything() == before


def test_a_bidder_past_its_deadline_cannot_tell_that_a_rival_has_an_extension():
    table, x = started(extensions=1)
    table.open()
    table.bid("Y", BOTH), table.bid("Z", BOTH)
    run_out(table)
    table.expire()
    table.bid("X", BOTH)
    table.close()
    table.open()
    check = x.open().press("Check bid")
    run_out(table)
    before = x.everything(), check.press("Confirm").text
    assert "You made no bid in time" in before[0][0]
    assert table.expire().extended_until
    pause_round(table.auctioneer, table.round, reason="Y has lost power")
    assert (x.everything(), check.press("Confirm").text) == before


def test_an_extension_shows_at_the_deadline_and_keeps_what_was_typed_usable():
    table, x = started()
    table.open()
    before, builder = x.state(), x.open()
    run_out(table)
    unswept = x.state()
    assert "Extensions left 1 of 2" in x.open("status").text
    table.expire()
    assert x.state() == unswept and "Extensions left 1 of 2" in x.open("status").text
    assert unswept["basis"] == before["basis"] and unswept["version"] != before["version"]
    restore_extension(table.auctioneer, table.bidders["X"], reason="Our fault")
    assert x.state() != unswept and "Extensions left 2 of 2" in x.open().text
    assert "Your bid is confirmed" in builder.press("Check bid", lots(2, 0)).press("Confirm").text


def test_those_who_are_out_are_told_so_and_learn_no_more_prices():
    table = Table.started(two_categories(), dict.fromkeys("WXYZ", 4))
    table.clock_round(X=BOTH, Y=BOTH, Z=BOTH)
    exclude_bidder(table.auctioneer, table.bidders["X"], bids_stand=True, reason="Misconduct")
    table.clock_round(Y=BOTH, Z=BOTH)
    table.clock_round(Y=BOTH, Z=BOTH)
    never_in, excluded = Visitor(table, "W").everything()[0], Visitor(table, "X").everything()[0]
    assert "your part in the auction has ended" in never_in and "£110" not in never_in
    assert "You have been excluded" in excluded and "£121" not in excluded
    assert "£121" in Visitor(table, "Y").everything()[0]


def test_a_deposit_call_shows_until_it_is_met_and_a_missed_one_ends_the_bidding():
    table, x = started()
    table.clock_round(X=BOTH, Y=BOTH)
    table.open()
    y, version = Visitor(table, "Y"), x.state()["version"]
    call_deposits(table.auctioneer, table.auction, percent=50, due_at=clock.now() + HOUR, reason="Prices are up")
    assert "must reach £100 in all" in x.open().text and x.state()["version"] != version
    check = y.open().press("Check bid")
    record_deposit(table.auctioneer, table.bidders["X"], 96, reference="Top-up")
    assert "More deposit is due" not in x.open().text and "Top-up" in x.open("organisation").text
    DepositCall.objects.update(due_at=clock.now() - timedelta(seconds=1))
    settle_deposit_calls(table.auction)
    assert "You missed a deposit call" in y.open().text and "Missed" in y.open("organisation").text
    assert "You missed a deposit call, so" in check.press("Confirm").text


def test_queries_do_not_grow_with_rounds_or_bidders():
    def counts(bidders, rounds):
        names = [f"Bidder {number}" for number in range(bidders)]
        table = Table.started(two_categories(), dict.fromkeys(names, 4))
        for _ in range(rounds):
            table.clock_round(**dict.fromkeys(names, BOTH))
        table.open()
        visitor, counted = Visitor(table, names[0]), {}
        visitor.get("messages")
        for route in ("messages", "state", "home", "status", "history", "prices", "results", "organisation", "record"):
            with CaptureQueriesContext(connection) as queries:
                assert visitor.get(route).status_code == 200
            counted[route] = len(queries)
        return counted

    few = counts(2, 2)
    assert counts(4, 4) == few
    assert few["state"] == 5
