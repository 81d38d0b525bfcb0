import re

import pytest
from django.test import Client
from django_otp.plugins.otp_static.models import StaticToken

from auction.examples import example_text
from auction.services import accounts, second_factor
from auction.services.auctions import create_auction
from tests.frontend.accounts.steps import (
    NEW_PASSWORD,
    PASSWORD,
    account,
    app_code,
    enrol,
    give_code,
    is_signed_in,
    key_shown,
    sign_in,
    without_csrf,
)
from tests.frontend.sessions import client_for

pytestmark = pytest.mark.django_db


def test_sign_in_and_out(client):
    account()
    assert sign_in(client, email=" User@Example.ORG ").url == "/"
    assert is_signed_in(client)
    assert client.get("/accounts/sign-out/").status_code == 405
    client.post("/accounts/sign-out/")
    assert not is_signed_in(client)


def test_a_wrong_password_and_an_unknown_address_look_alike():
    unknown = sign_in(password="wrong")
    account()
    assert without_csrf(sign_in(password="wrong")) == without_csrf(unknown)
    assert "The email address or the password is wrong." in unknown.text


@pytest.mark.parametrize(
    ("onward", "expected"),
    [("/accounts/", "/accounts/")]
    + [(bad, "/") for bad in ("//example.org", "/%5Cexample.org", "https://example.org", "accounts:code", "/a%0Ab")],
)
def test_sign_in_leads_only_to_this_site(client, onward, expected):
    account()
    response = client.post(f"/accounts/sign-in/?next={onward}", {"email": "user@example.org", "password": PASSWORD})
    assert response.url == expected


def test_the_password_alone_does_not_sign_in_someone_with_a_second_factor(client):
    key, _ = enrol(account())
    assert sign_in(client).url == "/accounts/code/"
    assert not is_signed_in(client)
    assert "The code is wrong" in give_code(client, app_code(key, ahead=5)).text
    assert give_code(client, app_code(key, ahead=1)).url == "/"
    assert is_signed_in(client)


def test_a_code_without_the_password_is_useless(client):
    user = account()
    _, codes = enrol(user)
    assert give_code(client, codes[0]).url == "/accounts/sign-in/"
    sign_in(client)
    accounts.change_password(user, NEW_PASSWORD)
    assert give_code(client, codes[0]).url == "/accounts/sign-in/"


def test_each_code_works_once():
    user = account()
    key, codes = enrol(user)
    for code in (app_code(key, ahead=1), codes[3].upper().replace("-", " ")):
        assert second_factor.spend_code(user, code)
        assert not second_factor.spend_code(user, code)
    assert second_factor.recovery_codes_left(user) == 9
    assert not second_factor.spend_code(user, StaticToken.objects.first().token)
    assert not second_factor.spend_code(account("other@example.org"), codes[0])


def test_enrolling_opens_a_live_auction_and_ends_other_sessions(client):
    user = account(is_official=True)
    console = f"/auctions/{create_auction(user, example_text('demo')).pk}/console/"
    elsewhere = client_for(user, second_factor=False)
    sign_in(client)
    address = client.get(console).url
    key = key_shown(client.get(address).text)
    assert "The password is wrong" in client.post(address, {"code": app_code(key), "password": "wrong"}).text
    assert "The code is wrong" in client.post(address, {"code": "ten", "password": PASSWORD}).text
    assert not second_factor.is_enrolled(user)

    done = client.post(address, {"code": app_code(key), "password": PASSWORD})

    assert len(set(re.findall(r"\b\w{4}-\w{4}-\w{4}-\w{4}(?=\n)", done.text))) == 10
    assert f'href="{console}"' in done.text
    assert client.get(console).status_code == 200
    assert not is_signed_in(elsewhere)


def test_a_failed_move_to_another_app_keeps_the_old_one():
    user = account()
    key, _ = enrol(user)
    client_for(user).post("/accounts/second-factor/", {"code": "ten", "password": PASSWORD})
    assert second_factor.spend_code(user, app_code(key, ahead=1))
    assert second_factor.recovery_codes_left(user) == 10


@pytest.mark.parametrize("address", ["/accounts/second-factor/", "/accounts/recovery-codes/"])
def test_a_session_that_gave_no_code_cannot_replace_the_second_factor(address):
    user = account()
    _, codes = enrol(user)
    response = client_for(user, second_factor=False).post(address, {"password": PASSWORD}, follow=True)
    assert response.redirect_chain[-1][0] == "/accounts/sign-in/"
    assert second_factor.spend_code(user, codes[0])


def test_new_recovery_codes_replace_the_old():
    user = account()
    _, old = enrol(user)
    page = client_for(user).post("/accounts/recovery-codes/", {"password": PASSWORD}).text
    assert not second_factor.spend_code(user, old[0])
    assert second_factor.spend_code(user, re.search(r'"secret">([\w-]+)', page)[1])


def test_changing_the_password_needs_the_old_one_and_ends_other_sessions():
    user = account()
    here, elsewhere = client_for(user), client_for(user)
    good = {"password": PASSWORD, "new_password": NEW_PASSWORD, "repeat": NEW_PASSWORD}
    for change, error in (
        ({"password": "wrong"}, "The password is wrong"),
        ({"repeat": "another"}, "The two passwords differ"),
        ({"new_password": "short", "repeat": "short"}, "at least 12 characters"),
    ):
        assert error in here.post("/accounts/password/", good | change).text
    assert is_signed_in(elsewhere)
    here.post("/accounts/password/", good)
    assert is_signed_in(here)
    assert not is_signed_in(elsewhere)
    assert sign_in(Client(), password=NEW_PASSWORD).status_code == 302
