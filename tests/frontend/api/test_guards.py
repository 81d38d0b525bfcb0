"""Tokens, limits, errors, and what stays hidden while a round is under way."""

import threading
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client

from auction import clock
from auction.errors import NotAllowed, Refusal
from auction.models import ApiToken, Pulse, Reading, Role
from auction.services import readings, tokens
from auction.services.acts import acting
from auction.services.members import revoke_membership
from auction.services.registration import apply
from bidding.rules.caps import PackageBid
from bidding.rules.content import clock_content
from bidding.services.proxies import approve_proxy_bid, enter_proxy_bid
from bidding.services.rounds import pause_round
from bidding.services.supplementary import place_supplementary_bids, save_draft
from frontend.api import _log
from frontend.api.urls import _RESOURCES
from tests.auctions import HOUR, MOMENT, Table, new_user, two_categories
from tests.frontend.api.clients import Api
from tests.frontend.sessions import client_for
from tests.frontend.verifier.database import assert_verifies

pytestmark = pytest.mark.django_db
ROUTES = [route.partition(">/")[2] for route in _RESOURCES if ">/" in route]


@pytest.fixture
def table():
    return Table.started(two_categories(), {"X": 4, "Y": 4, "Z": 4})


@pytest.fixture
def api(table):
    return Api(table)


def everything(api, table, *, but=()):
    """Every answer of the API and the regulator's log pages, also when asked about the latest round."""
    asked = [(route, query) for route in ROUTES if route not in but for query in ({}, {"format": "csv"}, {"limit": 1})]
    asked += [("bids/", {"round": table.round.pk}), ("bids/", {"bidder": table.bidders["X"].pk})]
    asked += [("log/", {"kind": kind}) for kind in ("bid.confirmed", "bid.refused", "proxy.entered", "draft.saved")]
    answers = {f"{route} {query}": api.get(route, **query).content for route, query in asked}
    pages, head = client_for(api.regulator), table.auction.heads.last()
    root = f"/auctions/{table.auction.pk}/audit/"
    assert pages.get(f"{root}log/{head.seq + 1}/").status_code == 404
    log = pages.get(f"{root}log/").context
    shown = (log["entries"], log["page"].paginator.count, log["form"].fields["kind"].choices)
    return answers | {"log page": shown, "download": pages.get(f"{root}record/").content}


def test_nothing_shows_of_a_clock_round_until_it_closes(table, api):
    second = table.add_user(Role.AUCTIONEER)
    table.clock_round(X={"A": 2}, Y={"A": 2}, Z={"A": 1})
    round_ = table.open()
    before = everything(api, table)
    bid = table.bid("X", {"A": 2})
    with pytest.raises(Refusal):
        table.bid("Z", {"A": 2})
    content = clock_content(table.auction.award, round_.price_vector, table.package({"A": 1}))
    proxy = enter_proxy_bid(table.auctioneer, round_, table.bidders["Y"], content, reason="By telephone")
    approve_proxy_bid(second, proxy, reason="Called back")
    assert everything(api, table) == before
    assert api.get("bids/", cursor=bid.pk).content == api.get("bids/", cursor=round_.pk).content

    table.bid("Z", {"A": 1})
    pause_round(table.auctioneer, round_, reason="A fault")
    assert everything(api, table, but=["rounds/"]).items() <= before.items()
    table.close()
    assert len(api.results("bids/", round=round_.pk)) == 3
    assert len(api.results("log/", kind="bid.refused")) == 1


def test_nothing_shows_of_who_is_in_an_extension_or_of_a_held_round(table, api):
    table.open(MOMENT)
    before = everything(api, table)
    table.bid("X", {"A": 2})
    long_ago = clock.now() - HOUR
    Pulse.objects.create(service="scheduler", seen_at=long_ago, up_since=long_ago)
    assert table.expire().state == "held"
    assert everything(api, table, but=["rounds/"]).items() <= before.items()
    assert table.close().extended_until
    assert everything(api, table) == before


def test_nothing_shows_of_a_sealed_round(table, api):
    table.clock_round(X={"A": 1}, Y={"A": 1})
    round_, rows = table.open(), [PackageBid(table.package({"A": 1}), 777)]
    before = everything(api, table)
    save_draft(table.users["X"], round_, rows, revision=0)
    place_supplementary_bids(table.users["Y"], round_, rows)
    assert everything(api, table) == before


@pytest.mark.parametrize("end", ["expire", "revoke", "remove its holder", "close its holder's account"])
def test_a_token_stops_working(table, api, end):
    assert api.get("").status_code == 200
    if end == "expire":
        ApiToken.objects.update(expires_at=clock.now())
    elif end == "revoke":
        tokens.revoke_token(api.regulator, api.token)
    elif end == "remove its holder":
        revoke_membership(table.auctioneer, api.token.membership, reason="Left")
    else:
        api.regulator.is_active = False
        api.regulator.save()
    assert (api.get("").status_code, api.get("")["WWW-Authenticate"]) == (401, "Bearer")


def test_a_token_opens_one_auction_and_a_session_opens_none(table, api):
    other = Table.registered(two_categories(), {})
    for route in ROUTES:
        assert api.client.get(f"/api/v1/auctions/{other.auction.pk}/{route}").status_code == 404
        assert client_for(api.regulator).get(api.root + route).status_code == 401
    assert [each["id"] for each in api.client.get("/api/v1/auctions/").json()["results"]] == [str(table.auction.pk)]


def test_only_a_regulator_has_tokens_and_only_their_hashes_are_kept(table, api):
    assert api.secret not in str([*ApiToken.objects.values(), *table.auction.log.values()])
    for user in (table.auctioneer, table.users["X"], new_user()):
        with pytest.raises(NotAllowed):
            tokens.create_token(user, table.auction, "Mine", life=HOUR)
    with pytest.raises(Refusal, match="not yours"):
        tokens.revoke_token(table.add_user(Role.REGULATOR), api.token)
    with pytest.raises(Refusal, match="at most 90 days"):
        tokens.create_token(api.regulator, table.auction, "For ever", life=timedelta(days=91))
    for _ in range(tokens.MAX_TOKENS - 1):
        Api(table, api.regulator)
    with pytest.raises(Refusal, match="Revoke one"):
        Api(table, api.regulator)


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("bids/?biddr=1", 400, "biddr: Unknown parameter. This takes format, limit, cursor, bidder"),
        ("bids/?bidder=X&format=csv", 400, "bidder: Must be a valid UUID"),
        ("bids/?void=maybe", 400, "void: "),
        ("bids/?limit=0", 400, "limit: "),
        ("bids/?limit=1&limit=2", 400, "limit: Give this only once"),
        ("log/?kind=%00", 400, "kind: "),
        ("log/?after=99999999999999999999", 400, "after: "),
        ("bids/?cursor=00000000-0000-0000-0000-000000000000", 404, "cursor"),
        ("outcomes/principal/?format=csv", 404, "not been solved"),
        ("nothing/", 404, "not found"),
    ],
)
def test_errors_have_one_shape_and_name_the_cause(api, address, status, words):
    response = api.client.get(api.root + address)
    assert (response.status_code, list(response.json())) == (status, ["detail"])
    assert words in response.json()["detail"]


def test_nothing_can_be_written(api):
    response = api.client.post(f"{api.root}bids/")
    assert (response.status_code, list(response.json()), response["Allow"]) == (405, ["detail"], "GET, HEAD")


def test_a_name_stays_text_in_a_spreadsheet():
    table = Table.registered(two_categories(), {})
    apply(new_user(), table.auction, "=SUM(A1)", associates=["@cmd"])
    assert ",'=SUM(A1),'@cmd," in Api(table).get("bidders/", format="csv").content.decode()


def test_every_read_is_counted_and_polling_adds_one_entry_for_each_head(table, api):
    for _ in range(2):
        for _ in range(5):
            api.json("log/")
        table.clock_round(X={"A": 2}, Y={"A": 2})
    heads = list(table.auction.heads.values_list("hash", flat=True))[-3:-1]
    assert table.log("record.read") == [{"token": str(api.token.pk), "head": head} for head in heads]
    assert sum(Reading.objects.filter(resource="log").values_list("count", flat=True)) == 10
    assert_verifies(table.auction)


def test_the_limit_is_the_regulators_whatever_the_token_and_lifts_with_the_minute(table, api, monkeypatch):
    now = clock.now().replace(second=15, microsecond=1)
    monkeypatch.setattr(_log.Record, "reads_per_minute", 2)
    monkeypatch.setattr(readings, "clock", type("Stopped", (), {"now": lambda: now}))
    second = Api(table, api.regulator)
    assert [each.get("record/").status_code for each in (api, second, api, second)] == [200, 200, 429, 429]
    assert api.get("record/")["Retry-After"] == "45"
    assert (api.get("log/").status_code, Api(table).get("record/").status_code) == (200, 200)
    now += timedelta(minutes=1)
    assert api.get("record/").status_code == 200


@pytest.mark.django_db(transaction=True)
def test_reading_again_takes_none_of_the_auctions_locks(table, api):
    api.json("log/")
    statuses = []

    def read():
        statuses.append(api.get("bids/").status_code)
        connection.close()

    with acting(table.auctioneer, table.auction.pk, Role.AUCTIONEER):
        reader = threading.Thread(target=read)
        reader.start()
        reader.join(20)
        assert statuses == [200]


def test_the_documentation_needs_no_token():
    assert "/api/v1/auctions/" in Client().get("/api/v1/schema/").json()["paths"]
    assert b"GET /api/v1/auctions/{auction_id}/bids/" in Client().get("/api/v1/").content
