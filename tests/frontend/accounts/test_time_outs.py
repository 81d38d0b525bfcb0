import io
import re
import time

import pytest
from django.test import Client

from frontend import sessions
from tests.frontend.accounts.steps import PASSWORD, account, is_signed_in, sign_in
from tests.frontend.sessions import change_session, client_for

pytestmark = pytest.mark.django_db

FORM = "/accounts/sign-up-link/"


def aged(user, *, idle_minutes=0, hours=0, **options):
    client, now = client_for(user, **options), time.time()
    change_session(client, {sessions.ACTIVE: now - 60 * idle_minutes, sessions.STARTED: now - 3600 * hours})
    return client


def minutes_left(client):
    return round(client.get("/accounts/session/").json()["seconds"] / 60)


@pytest.mark.parametrize(
    ("idle_minutes", "hours", "signed_in"), [(59, 11.9, True), (60.1, 1, False), (0, 12.01, False)]
)
def test_both_time_outs(idle_minutes, hours, signed_in):
    client = aged(account(), idle_minutes=idle_minutes, hours=hours)
    assert (client.get("/accounts/").status_code == 200) == signed_in
    assert is_signed_in(client) == signed_in


def test_polling_and_a_reload_that_nobody_asked_for_are_not_activity():
    client = aged(account(), idle_minutes=50)
    client.cookies["bandclock_unattended"] = "1"
    client.get("/")
    del client.cookies["bandclock_unattended"]
    assert [minutes_left(client), minutes_left(client)] == [10, 10]
    client.post("/accounts/session/")
    assert minutes_left(client) == 60


def test_activity_cannot_put_off_the_absolute_time_out():
    client = aged(account(), idle_minutes=5, hours=11.5)
    assert client.post("/accounts/session/").json()["extendable"] is False
    assert minutes_left(client) == 30


def test_a_form_sent_too_late_is_offered_back_once_and_open_tabs_still_work():
    client = aged(account(is_official=True), enforce_csrf_checks=True)
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', client.get(FORM).text)[1]
    change_session(client, {sessions.ACTIVE: 0})
    typed = {"csrfmiddlewaretoken": token, "email": "new@example.org", "row": ["<b>", "2"]}
    assert "It has been kept" in client.post(FORM, typed, follow=True).text

    page = sign_in(client, follow=True, headers={"X-CSRFToken": token}).text

    assert f'action="{FORM}"' in page
    assert re.findall(r'name="(?:email|row)" value="(.*?)"', page) == ["new@example.org", "&lt;b&gt;", "2"]
    assert client.get("/accounts/resume/").url == "/"
    assert "Give this link" in client.post(FORM, typed).text


def test_a_held_form_is_never_shown_to_another_account():
    client = aged(account(is_official=True), idle_minutes=61)
    account("other@example.org")
    client.post(FORM, {"email": "new@example.org"})
    assert sessions.HELD_FORM in client.session
    assert sign_in(client, email="other@example.org").url == "/"
    assert sessions.HELD_FORM not in client.session


@pytest.mark.parametrize("extra", [{"password": PASSWORD}, {"file": io.BytesIO(b"amount")}])
def test_passwords_and_files_are_not_held(extra):
    client = aged(account(is_official=True), idle_minutes=61)
    client.post(FORM, {"email": "new@example.org", **extra})
    assert sessions.HELD_FORM not in client.session


@pytest.mark.parametrize("headers", [{"HX-Request": "true"}, {"Sec-Fetch-Dest": "empty", "Sec-Fetch-Mode": "cors"}])
def test_a_script_is_told_rather_than_redirected(client, headers):
    assert client.get("/accounts/", headers=headers).status_code == 401


def test_a_late_poll_with_an_old_cookie_does_not_remove_the_new_one(settings):
    client = Client()
    client.cookies[settings.SESSION_COOKIE_NAME] = "replaced" * 4
    assert not client.get("/accounts/session/").cookies
