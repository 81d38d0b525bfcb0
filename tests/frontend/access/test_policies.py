"""The policies themselves, on views made for the purpose."""

import pytest
from django.http import HttpResponse
from django.urls import include, path

from auction.errors import NotAllowed
from auction.examples import example_text
from auction.services import presence
from auction.services.auctions import create_auction
from frontend import access
from frontend.urls import handler400, handler403, handler404, handler500  # noqa: F401
from tests.frontend.accounts.steps import account
from tests.frontend.sessions import client_for

pytestmark = [pytest.mark.django_db, pytest.mark.urls(__name__)]


def whoever(request, *args):
    return HttpResponse(str(request.user))


def failing(error):
    def view(request):
        raise error

    return access.public(view)


urlpatterns = [
    path("undeclared/", whoever),
    path("token/", access.token(whoever)),
    path("refused/", failing(NotAllowed("Bidder B holds this."))),
    path("broken/", failing(ValueError("a bid of 1234567"))),
    path("<uuid:auction_id>/state/", access.auctioneer(access.polled(lambda *args: HttpResponse()))),
    path("", include("frontend.accounts.urls")),
]


def test_a_view_with_no_policy_is_refused_to_everyone(client):
    assert client.get("/undeclared/").status_code == 403
    assert client_for(account(is_official=True)).get("/undeclared/").status_code == 403


def test_a_session_counts_for_nothing_in_a_token_view():
    assert client_for(account()).get("/token/").text == "AnonymousUser"


def test_error_pages_are_ours_and_repeat_nothing():
    client = client_for(account(), raise_request_exception=False, enforce_csrf_checks=True)
    answers = [
        client.get("/", headers={"Host": "1234567.example.org"}),
        client.get("/refused/"),
        client.post("/accounts/sign-out/"),
        client.get("/1234567/"),
        client.post("/accounts/sign-out/", CONTENT_LENGTH=str(65 * 2**20)),
        client.get("/broken/"),
    ]
    assert [answer.status_code for answer in answers] == [400, 403, 403, 404, 413, 500]
    for answer in answers:
        assert "Go to the start page" in answer.text
        assert "1234567" not in answer.text
        assert "Bidder B" not in answer.text
        assert answer["Cache-Control"] == "no-store"
        assert "script-src 'self';" in answer["Content-Security-Policy"]


def test_polling_keeps_a_user_present_for_three_reads(django_assert_num_queries):
    user = account(is_official=True)
    auction = create_auction(user, example_text("demo"))
    client = client_for(user)
    assert not presence.is_present(auction.memberships.get())
    client.get(f"/{auction.pk}/state/")
    with django_assert_num_queries(3):
        assert "Bandclock-Now" in client.get(f"/{auction.pk}/state/")
    assert presence.is_present(auction.memberships.get())
    client.post("/accounts/sign-out/")
    assert not presence.is_present(auction.memberships.get())
