"""Applying, colleagues, withdrawing, messages and the bidder's own history."""

import io
import re

import pytest
from openpyxl import load_workbook

from auction.models import Bidder, Invitation
from auction.services.members import accept_invitation
from auction.services.notices import announce, send_message
from auction.services.registration import reject
from bidding.services.powers import void_round
from bidding.services.start import start_auction
from tests.auctions import Table, new_user, two_categories
from tests.frontend.bidder.visits import Visitor

pytestmark = pytest.mark.django_db


@pytest.fixture
def table():
    return Table.registered(two_categories(), {"X": 4, "Y": 4})


def test_an_application_is_made_once_and_shows_its_decision(table):
    newcomer = Visitor(table, user=new_user())
    refused = newcomer.open("apply").press("Send", {"organisation": " ", "associates": "Parent"})
    assert "“Name of your organisation” is required" in refused.text and "Parent" in refused.text
    page = refused.press("Send", {"organisation": "<b>N</b>", "associates": "Parent\r\n\r\n=SUM(A1)"})
    assert "with the auctioneer" in page.text and "<b>N" not in page.html
    assert newcomer.open("apply").path == page.path
    bidder, version = Bidder.objects.get(name="<b>N</b>"), newcomer.state()["version"]
    assert bidder.associates == ["Parent", "=SUM(A1)"]
    reject(table.auctioneer, bidder, reason="No guarantee")
    assert "rejected No guarantee" in newcomer.open().text and newcomer.state()["version"] != version
    start_auction(table.auctioneer, table.auction, reason="Ready")
    table.refresh().clock_round(X={"A": 2}, Y={"A": 2})
    assert "£100" not in newcomer.everything()[0]


def test_a_change_of_associates_needs_qualifying_again_and_no_change_does_not(table):
    x = Visitor(table, "X")
    assert "You are qualified" in x.open("amend").press("Save", {"associates": ""}).text
    assert "with the auctioneer" in x.open("amend").press("Save", {"associates": "Parent"}).text


def test_withdrawing_needs_a_reason(table):
    page = Visitor(table, "X").open("withdraw").press("Withdraw")
    assert "“Reason” is required" in page.text
    assert "has been withdrawn No budget" in page.press("Withdraw", {"reason": "No budget"}).text


def test_a_colleague_joins_by_a_link_that_only_its_own_organisation_can_cancel(table):
    x, colleague = Visitor(table, "X"), new_user("Colleague")
    link = x.open("invite").press("Make", {"email": colleague.email}).text
    accept_invitation(colleague, re.search(r"token=(\S+)", link)[1])
    x.open("invite").press("Make", {"email": "second@example.org"})
    page, waiting = x.open("organisation"), Invitation.objects.get(accepted_at=None)
    assert "Colleague" in page.text
    assert Visitor(table, "Y").post("revoke", waiting.pk, data={}).status == 404
    assert "has been withdrawn" in page.press("Cancel").text
    assert "already been used or withdrawn" in page.press("Cancel").text


def test_the_freeze_ends_applying_amending_inviting_and_withdrawing(table):
    x, late = Visitor(table, "X"), Visitor(table, user=new_user())
    form = late.open("apply")
    start_auction(table.auctioneer, table.auction, reason="Ready")
    assert "Applications closed" in late.open("apply").text
    assert "has closed" in form.press("Send", {"organisation": "Late"}).text
    assert "was frozen" in x.open("amend").press("Save", {"associates": "Parent"}).text
    assert "was frozen" in x.open("withdraw").press("Withdraw", {"reason": "No budget"}).text
    assert "Ask the auctioneer to add" in x.open("invite").press("Make", {"email": "late@example.org"}).text


def test_messages_are_private_and_new_ones_are_counted_until_read(table):
    x, y, stranger = Visitor(table, "X"), Visitor(table, "Y"), Visitor(table, user=new_user())
    stranger.open("apply").press("Send", {"organisation": "Anyone"})
    before = y.state()
    assert "<b>Help</b>" in x.open("messages").press("Send", {"text": "<b>Help</b>"}).text
    send_message(table.auctioneer, table.bidders["X"], "Try again")
    assert y.state() == before and "Help" not in y.open("messages").text
    announce(table.auctioneer, table.auction, "For bidders only")
    assert (x.state()["unread"], stranger.state()["unread"]) == (2, 0)
    assert "For bidders only" in x.open("messages").text and x.state()["unread"] == 0
    assert "For bidders only" not in stranger.open("messages").text


def test_the_history_holds_own_bids_with_void_ones_marked_and_text_kept_as_text():
    table = Table.started(two_categories().replace('"B"', '"=SUM(A1)"'), {"X": 4, "Y": 4})
    table.clock_round(X={"A": 2}, Y={"A": 2})
    void_round(table.auctioneer, table.clock_round(X={"A": 1}, Y={"A": 2}), reason="A fault")
    x = Visitor(table, "X")
    assert "Round 2 Void" in x.open("history").text
    sheet = load_workbook(io.BytesIO(x.get("history_file", "xlsx").content)).active
    assert [(row[0], row[2], row[6], row[9]) for row in sheet.values][1:] == [
        (1, "confirmed", 200, 2),
        (2, "void", 110, 1),
    ]
    assert (sheet["K1"].value, sheet["K1"].data_type) == ("=SUM(A1)", "s")
    assert x.get("history_file", "pdf").status_code == 404
    heads = x.get("record_file").json()
    assert heads["seed"] is None and heads["heads"] == [head.signed for head in table.auction.heads.all()]
