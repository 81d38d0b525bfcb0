import time
from datetime import timedelta

import pytest
from django.test import Client

from auction.errors import NotAllowed
from auction.examples import example_text
from auction.models import Membership, Role, User
from auction.services import accounts, members, registration, second_factor
from auction.services.auctions import create_auction
from frontend.accounts.invitations import invitation_url
from frontend.accounts.links import link_url
from tests.frontend.accounts.steps import (
    NEW_PASSWORD,
    account,
    choose_password,
    enrol,
    is_signed_in,
    link_in,
    sign_in,
    without_csrf,
)
from tests.frontend.sessions import client_for
from tests.servers import free_port

pytestmark = pytest.mark.django_db


@pytest.fixture
def outbox(settings, mailoutbox):
    settings.EMAIL_HOST = "127.0.0.1"
    return mailoutbox


@pytest.fixture
def official():
    return account("auctioneer@example.org", is_official=True)


@pytest.fixture
def auction(official):
    return create_auction(official, example_text("demo"), mock=True)


def ask(page="sign-up", email="user@example.org", query=""):
    return Client().post(f"/accounts/{page}/{query}", {"email": email})


def test_sign_up_by_a_link_that_works_once(client, outbox):
    ask()
    assert not User.objects.exists()
    link = link_in(outbox[0].body)
    assert client.get(link).status_code == 200
    assert "too common" in choose_password(client, link, "password1234").text
    assert choose_password(client, link).url == "/"
    assert is_signed_in(client)
    assert choose_password(Client(), link, "another long password").status_code == 410
    assert User.objects.get().check_password(NEW_PASSWORD)


@pytest.mark.parametrize("page", ["sign-up", "reset"])
def test_only_the_mailbox_learns_whether_there_is_an_account(outbox, page):
    before = ask(page)
    account()
    assert without_csrf(ask(page)) == without_csrf(before)
    assert ["no Bandclock account" in message.body for message in outbox] == [True, False]


def test_a_reset_ends_sessions_and_other_links_and_still_needs_the_second_factor(client, outbox):
    user = account()
    enrol(user)
    elsewhere = client_for(user)
    ask("reset")
    ask("reset")
    assert is_signed_in(elsewhere)
    assert choose_password(client, link_in(outbox[0].body)).url == "/accounts/code/"
    assert not is_signed_in(client)
    assert not is_signed_in(elsewhere)
    assert client.get(link_in(outbox[1].body)).status_code == 410


def test_an_old_or_altered_link_is_refused(client, monkeypatch):
    token = accounts.mailed_link("user@example.org")
    for bad in ("", "x", "\0", token[:-2], "A" + token[1:]):
        assert client.get(link_url(bad)).status_code == 410
    later = time.time() + timedelta(minutes=61).total_seconds()
    monkeypatch.setattr(time, "time", lambda: later)
    assert client.get(link_url(token)).status_code == 410


def test_mail_cannot_be_used_to_flood(outbox):
    assert [ask().status_code for _ in range(6)] == [200] * 5 + [429]
    statuses = [ask(email=f"user{number}@example.org").status_code for number in range(26)]
    assert statuses == [200] * 24 + [429] * 2
    assert len(outbox) == 29


def test_a_mail_server_that_is_down_is_reported(settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    assert "could not be sent" in ask().text


def test_without_mail_an_official_hands_over_a_link_that_cannot_reach_an_existing_account(client, official):
    assert "Ask the auctioneer for a link" in ask().text
    hand_over = client_for(official)
    first, second = (
        link_in(hand_over.post("/accounts/sign-up-link/", {"email": "user@example.org"}).text) for _ in range(2)
    )
    assert choose_password(client, first).url == "/"
    assert client.get(second).status_code == 410
    assert "has an account" in hand_over.post("/accounts/sign-up-link/", {"email": "user@example.org"}).text
    with pytest.raises(NotAllowed):
        accounts.sign_up_link(User.objects.get(email="user@example.org"), "other@example.org")


def test_the_operator_can_start_an_account_afresh(client):
    user = account()
    enrol(user)
    session = client_for(user)
    link = link_url(accounts.operator_link(user.email, start_afresh=True))
    assert not is_signed_in(session)
    assert not second_factor.is_enrolled(user)
    assert sign_in().status_code == 200
    assert choose_password(client, link).url == "/"


def test_without_mail_an_auctioneers_invitation_opens_an_account(client, official, auction):
    link = invitation_url(members.invite(official, auction, "user@example.org", Role.REGULATOR))
    assert link.endswith(choose_password(client, client.post(link).url).url)
    assert client.post(link).url == f"/auctions/{auction.pk}/audit/"
    assert Membership.objects.get(user__email="user@example.org").role == Role.REGULATOR
    assert client.get(link).status_code == 410


def test_an_invitation_cannot_reset_the_account_that_it_names(client, official, auction):
    account()
    link = invitation_url(members.invite(official, auction, "user@example.org", Role.REGULATOR))
    assert choose_password(client, client.post(link).url).status_code == 410


def test_with_mail_an_invitation_opens_an_account_only_through_the_mailbox(client, outbox, official, auction):
    link = invitation_url(members.invite(official, auction, "user@example.org", Role.REGULATOR))
    assert client.post(link).status_code == 200
    ask(query="?next=/accounts/")
    assert choose_password(client, link_in(outbox[0].body)).url == "/accounts/"


def test_a_bidder_cannot_take_or_probe_an_address_by_inviting_it(client, auction):
    user = account()
    bidder = registration.apply(user, auction, "Bidder A")
    link = invitation_url(members.invite(user, auction, "rival@example.org", Role.BIDDER, bidder=bidder))
    before = client.post(link)
    account("rival@example.org")
    assert before.status_code == 200
    assert without_csrf(client.post(link)) == without_csrf(before)


def test_an_invitation_needs_both_its_link_and_its_address(official, auction):
    link = invitation_url(members.invite(official, auction, "user@example.org", Role.AUCTIONEER))
    assert "is for user@example.org" in client_for(account("other@example.org")).post(link).text
    assert client_for(account()).post(invitation_url("guess")).status_code == 410
    assert auction.memberships.count() == 1
