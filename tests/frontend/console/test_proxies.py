"""Bids that one official enters and a second approves."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auction.models import Role
from bidding.models import ProxyBid
from tests.frontend.console.awards import finish_bidding, finish_clock, started
from tests.frontend.console.desk import Desk, text_of


@pytest.fixture
def table(db):
    return started(mock=False)


@pytest.fixture
def first(table):
    return Desk.of(table)


@pytest.fixture
def second(table):
    return Desk(table.auction, table.add_user(Role.AUCTIONEER))


def test_a_clock_bid_counts_once_a_second_official_approves_and_is_then_sealed(table, first, second):
    round_, beta = table.open(), table.bidders["Beta"]
    page = first.do("enter_proxy", round_, beta, reason="By telephone", **{"lots-0": "1", "lots-1": "1"})
    proxy = ProxyBid.objects.get()
    assert ("£300,000" in page, "Approve the bid" in page) == (True, False)
    assert "A second official must" in text_of(first.client.post(first.url("proxy", proxy), {"reason": "Mine"}))
    assert not round_.bids.exists()

    assert "A bid entered for Beta" in second.read("home")
    assert "is confirmed" in second.do("proxy", proxy)
    assert round_.bids.get().content == {"package": {"TV": 1, "Mobile": 1}, "amount": 300_000}
    assert "300,000" not in first.read("proxy", proxy)


def test_a_bid_that_breaks_a_rule_is_refused_and_one_that_is_wrong_is_declined(table, first, second):
    round_, alpha = table.open(), table.bidders["Alpha"]
    assert "eligibility" in first.do("enter_proxy", round_, alpha, reason="By telephone", **{"lots-1": "2"})
    first.do("enter_proxy", round_, alpha, reason="By telephone", **{"lots-1": "1"})
    assert "has been declined" in second.do("decline_proxy", ProxyBid.objects.get(), reason="Misheard")
    assert not round_.bids.exists()


def test_a_supplementary_list_is_uploaded_typed_or_empty(table, first, second):
    round_ = finish_clock(table).open()
    alpha, beta, gamma = table.bidders.values()
    assert "Do just one" in first.do("enter_proxy", round_, alpha, reason="By courier")
    assert "above the cap" in first.do("enter_proxy", round_, gamma, rows="Mobile,TV,amount\n3,0,721000", reason="Fax")
    upload = SimpleUploadedFile("list.csv", "amount;TV;Mobile\r\n£500 000;2;\r\n".encode("cp1252"))
    first.do("enter_proxy", round_, alpha, file=upload, reason="By courier")
    first.do("enter_proxy", round_, beta, empty="on", reason="By telephone")
    first.do("enter_proxy", round_, gamma, rows="Mobile,TV,amount\n3,0,720000", reason="Fax")
    for proxy in ProxyBid.objects.all():
        second.do("proxy", proxy)
    assert {bid.bidder.name: bid.content["bids"] for bid in round_.bids.all()} == {
        "Alpha": [{"package": {"TV": 2}, "amount": 500_000}],
        "Beta": [],
        "Gamma": [{"package": {"Mobile": 3}, "amount": 720_000}],
    }


@pytest.mark.django_db(transaction=True)
@pytest.mark.usefixtures("worker")
def test_assignment_bids_are_entered_on_the_bidders_own_options(table, first, second):
    finish_bidding(table).approve()
    round_, beta = table.open(), table.bidders["Beta"]
    assert "720–730 MHz" in first.do("enter_proxy", round_, beta, show="0-1")
    assert not ProxyBid.objects.exists()
    first.do("enter_proxy", round_, beta, reason="By telephone", **{"amount-0-1": "1,234"})
    second.do("proxy", ProxyBid.objects.get())
    assert round_.bids.get().content == {
        "bids": [{"band": "UHF", "option": [["Mobile", 720_000, 730_000]], "amount": 1_234}]
    }
