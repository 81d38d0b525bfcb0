"""Applicants, their money, their users and their messages."""

import pytest

from auction.models import Role
from auction.services.deposits import deposit_of, record_deposit
from auction.services.members import accept_invitation
from auction.services.notices import send_message
from auction.services.registration import amend_associates, apply
from tests.auctions import Table, new_user
from tests.frontend.console.awards import DEPOSITS, SHARED_BAND
from tests.frontend.console.desk import Desk, ShownForm, text_of

pytestmark = pytest.mark.django_db


@pytest.fixture
def table():
    return Table.registered(SHARED_BAND, DEPOSITS)


@pytest.fixture
def desk(table):
    return Desk.of(table)


def test_an_overlap_is_flagged_and_needs_a_reason_of_the_officials_own(table, desk):
    delta = apply(new_user(), table.auction, "Delta", associates=["ALPHA"])
    assert "Delta Applied Shared associate" in desk.read("bidders")
    assert "ALPHA is also named by Alpha" in desk.read("qualify", delta)
    assert "“Reason” is required" in desk.do("qualify", delta)
    assert "Delta plc is qualified" in desk.do("qualify", delta, name="Delta plc", reason="A passive holding")
    assert table.log("bidder.qualified")[-1]["reason"] == "A passive holding"


def test_associates_changed_after_the_page_was_shown_are_not_qualified_unseen(table, desk):
    user = new_user()
    delta = apply(user, table.auction, "Delta")
    page = desk.get("qualify", delta)
    amend_associates(user, delta, ["Another company"])
    assert "This changed after the page was shown" in text_of(desk.send(page))
    delta.refresh_from_db()
    assert delta.status == "applied"


def test_rejection_and_withdrawal(table, desk):
    assert "Why it is rejected Late" in desk.do("reject", table.bidders["Alpha"], reason="Late")
    assert "Beta has withdrawn" in desk.do("withdraw", table.bidders["Beta"], reason="By letter")
    assert [b.status for b in table.refresh().bidders.values()] == ["rejected", "withdrawn", "qualified"]


def test_a_deposit_is_checked_before_it_is_recorded_and_counts_once(table, desk):
    alpha = table.bidders["Alpha"]
    check = desk.send(desk.get("deposit", alpha), amount="£150,000", reference="Second")
    assert "then holds £350,000, which gives an initial eligibility of 3" in text_of(check)
    assert ShownForm(desk.send(check, change="yes")).values["amount"] == ["£150,000"]
    assert deposit_of(alpha) == 200_000
    desk.send(check, confirmed="yes")
    assert "already in the ledger" in text_of(desk.send(check, confirmed="yes"))
    assert "Back −£50,000 Held £300,000" in desk.do("refund", alpha, amount="50 000", reference="Back")


@pytest.mark.parametrize(("route", "amount"), [("deposit", "1.5"), ("deposit", "€5"), ("refund", "200,001")])
def test_a_wrong_amount_changes_nothing(table, desk, route, amount):
    assert "There is a problem" in desk.do(route, table.bidders["Alpha"], amount=amount, reference="Wrong")
    assert deposit_of(table.bidders["Alpha"]) == 200_000


def test_the_checklist_blocks_the_start(table, desk):
    apply(new_user(), table.auction, "Delta")
    home = desk.read("home")
    assert "Delta is neither qualified nor rejected. Blocks the start" in home
    assert "Start the auction" not in home
    assert "There is a problem" in desk.do("start")
    assert table.round is None


def test_the_start_freezes_only_what_its_page_showed(table, desk):
    page = desk.get("start")
    record_deposit(table.auctioneer, table.bidders["Alpha"], 100_000, reference="Late")
    refused = desk.send(page)
    assert table.round is None
    assert "Alpha Qualified £300,000 3" in text_of(refused)
    assert "Round 1 is next" in text_of(desk.send(refused))


def test_users_are_invited_and_removed(table, desk):
    user, beta = new_user("Colleague"), table.bidders["Beta"]
    link = desk.do("invite", email=user.email, role=str(beta.pk))
    membership = accept_invitation(user, link.partition("token=")[2].split()[0])
    assert (membership.role, membership.bidder) == (Role.BIDDER, beta)
    assert user.email not in desk.do("remove", membership, reason="Left the company")
    assert table.log("member.removed")[0]["reason"] == "Left the company"

    desk.do("invite", email="audit@example.org", role="regulator")
    assert "Invited audit@example.org Regulator" in desk.read("people")
    invitation = table.auction.invitations.get(role=Role.REGULATOR)
    assert "Invited" not in desk.do("withdraw_invitation", invitation)


def test_a_message_waits_on_the_overview_until_it_is_answered(table, desk):
    beta = table.bidders["Beta"]
    send_message(table.users["Beta"], beta, "When <b>exactly</b>?")
    assert "Waiting for your reply: Beta" in desk.read("home")
    assert "When <b>exactly</b>?" in desk.do("thread", beta, text="At ten")
    assert "Waiting for your reply" not in desk.read("home")
    assert "At ten You wrote last" in desk.read("notices")


def test_an_announcement_is_made_once(table, desk):
    check = desk.send(desk.get("announce"), text="Round 1 is\nat ten")
    assert "but not the public" in text_of(check)
    for _ in range(2):
        desk.send(check, confirmed="yes")
    assert list(table.auction.announcements.values_list("text", "public")) == [("Round 1 is\nat ten", False)]
