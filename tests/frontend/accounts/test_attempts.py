from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from auction.services import accounts
from tests.frontend.accounts.steps import NEW_PASSWORD, account, enrol, give_code, is_signed_in, sign_in

pytestmark = pytest.mark.django_db


def guess(times=5, **options):
    return [sign_in(password="wrong", **options).status_code for _ in range(times)]


def signed_out_browser(code=None):
    client = Client()
    sign_in(client)
    if code:
        give_code(client, code)
    cookie = client.cookies["bandclock_browser"].value
    client = Client()
    client.cookies["bandclock_browser"] = cookie
    return client


@pytest.mark.parametrize("exists", [True, False])
def test_five_wrong_passwords_lock_the_guesser_out_whether_or_not_the_account_exists(exists):
    if exists:
        account()
    assert guess() == [200, 200, 200, 200, 429]
    assert sign_in().status_code == 429
    assert sign_in(email="USER@example.org").status_code == 429


def test_the_lock_lifts_by_itself_and_further_guesses_do_not_prolong_it():
    account()
    guess()
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=14))
    assert guess(1) == [429]
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=2))
    assert sign_in().status_code == 302


def test_a_rival_cannot_lock_the_owner_out():
    account()
    account("colleague@example.org")
    at_work, known = Client(), signed_out_browser()
    sign_in(at_work)
    assert guess()[-1] == 429
    assert is_signed_in(at_work)
    assert sign_in(known).status_code == 302
    assert sign_in(REMOTE_ADDR="192.0.2.9").status_code == 302
    assert sign_in(email="colleague@example.org").status_code == 302
    assert sign_in().status_code == 429


def test_one_address_cannot_try_account_after_account():
    account()
    known = signed_out_browser()
    assert [guess(1, email=f"user{number}@example.org") for number in range(50)] == [[200]] * 49 + [[429]]
    assert sign_in().status_code == 429
    assert sign_in(known).status_code == 302


def test_a_browser_known_for_another_account_gets_no_more_guesses():
    account()
    account("victim@example.org")
    known = signed_out_browser()
    guess(email="victim@example.org")
    assert sign_in(known, email="victim@example.org").status_code == 429


@pytest.mark.parametrize(("production", "status"), [(True, 302), (False, 429)])
def test_the_proxys_header_counts_only_behind_the_proxy(settings, production, status):
    settings.BANDCLOCK_PRODUCTION = production
    account()
    guess(headers={"X-Real-IP": "2001:db8::1"})
    assert sign_in(headers={"X-Real-IP": "2001:db8::2", "X-Forwarded-For": "192.0.2.7"}).status_code == 429
    assert sign_in(headers={"X-Real-IP": "192.0.2.9"}).status_code == status


def test_code_guesses_from_many_addresses_share_one_allowance_that_spares_the_owner():
    user = account()
    _, codes = enrol(user)
    known = signed_out_browser(codes[0])
    statuses = []
    for number, code in enumerate(["wrong"] * 5 + [codes[1]]):
        thief = Client(REMOTE_ADDR=f"192.0.2.{number}")
        sign_in(thief)
        statuses.append(give_code(thief, code).status_code)
    assert statuses == [200, 200, 200, 200, 429, 429]
    assert not is_signed_in(thief)

    sign_in(known)
    assert give_code(known, codes[1]).status_code == 302

    accounts.change_password(user, NEW_PASSWORD)
    fresh = Client()
    sign_in(fresh, password=NEW_PASSWORD)
    assert give_code(fresh, codes[2]).status_code == 302


def test_failed_attempts_keep_no_secret(client):
    enrol(account())
    sign_in(password="nearly right", REMOTE_ADDR="192.0.2.9")
    sign_in(client)
    give_code(client, "nearly a code")
    kept = str(list(AccessAttempt.objects.values()))
    assert "user@example.org" in kept
    assert "nearly" not in kept
