"""What the API says of a finished auction, and whether its own schema describes that."""

import csv
import io

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from frontend.verifier import verify_record
from tests.frontend.api.clients import Api
from tests.frontend.verifier.eventful import eventful_auction
from wdp_core.canonical import digest

LISTS = ("bidders/", "deposits/", "deposit-calls/", "rounds/", "bids/", "licences/", "log/", "heads/")


def table_of(response):
    assert response["Content-Type"] == "text/csv; charset=utf-8"
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def columns(items, *keys):
    return [tuple(item[key] for key in keys) for item in items]


@pytest.mark.django_db(transaction=True)
def test_a_finished_auction_reads_as_it_happened(worker, subtests):
    table = eventful_auction()
    api, x = Api(table), str(table.bidders["X"].pk)

    with subtests.test("auction and award"):
        assert api.client.get("/api/v1/auctions/").json() == {"next": None, "results": [api.json("")]}
        assert (api.json("")["stage"], api.json("")["public_key"]) == ("complete", table.auction.public_key)
        assert api.json("award/")["text"] == table.auction.award_text
        assert table_of(api.get("award/", format="csv"))[1] == {"id": "B", "reserve": "50", "points": "1"}

    with subtests.test("bidders and money"):
        qualified = api.results("bidders/", status="qualified")
        assert columns(qualified, "name", "deposit", "initial_eligibility", "defaulted", "bids_stand") == [
            ("X", 504, 4, False, True),
            ("Y", 504, 4, False, True),
            ("Z", 0, 4, False, True),
            ("Cheat", 900, 900, False, False),
            ("Debtor", 4, 4, True, True),
        ]
        assert columns(api.results("deposits/", bidder=x), "amount") == [(4,), (500,)]
        missed = api.results("deposit-calls/", state="missed")
        assert columns(missed, "bidder_name", "required_deposit") == [("Debtor", 110)]

    with subtests.test("rounds"):
        rounds = api.results("rounds/", kind="clock", void="false")
        assert columns(rounds, "number", "prices", "demand", "excess")[2] == (
            3,
            {"A": 150, "B": 50},
            {"A": 7, "B": 0},
            {"A": 5, "B": 0},
        )
        assert columns(api.results("rounds/", number=2), "void") == [(True,), (False,)]
        assert table_of(api.get("rounds/", format="csv", number=3, void="false"))[0]["excess.A"] == "5"

    with subtests.test("bids"):
        assert len(api.results("bids/")) == len(table.log("bid.confirmed"))
        own = api.results("bids/", bidder=x)
        assert [(bid["round_number"], bid["counts"], bid["rows"][0]["amount"]) for bid in own] == [
            (1, True, 200),
            (2, False, 110),
            (2, True, 220),
            (3, True, 150),
            (4, True, 300),
            (5, True, 30),
        ]
        assert [bid["bidder_name"] for bid in api.results("bids/") if bid["by_proxy"]] == ["Y"]
        lines = table_of(api.client.get(f"{api.root}bids/?bidder={x}", headers={"Accept": "text/csv"}))
        assert columns(lines[-2:], "amount", "package.A", "runs") == [("300", "1", ""), ("30", "", "A: block 1")]

    with subtests.test("outcomes and licences"):
        principal = api.json("outcomes/principal/")
        assert columns(principal["winners"], "bidder_name", "vickrey_price", "exact_price", "base_price") == [
            ("X", 221, "521/2", 261),
            ("Y", 201, "481/2", 241),
        ]
        rival = {"bidder_name": "Z", "package": {"A": 2}, "amount": 501}
        assert principal["coalitions"] == [{"winners": ["X", "Y"], "opportunity_cost": 501, "rival_bids": [rival]}]
        assert columns(table_of(api.get("outcomes/principal/", format="csv")), "base_price") == [("261",), ("241",)]
        assert columns(api.json("outcomes/assignment/")["placements"], "additional_price") == [(12,), (0,)]
        assert table_of(api.get("outcomes/assignment/", format="csv"))[1]["runs"] == "A: block 2"
        assert columns(api.results("licences/"), "bidder_name", "price") == [("X", 273), ("Y", 241)]

    with subtests.test("log and record"):
        entries = api.results("log/")
        assert [entry.pop("hash") for entry in entries] == [digest(entry) for entry in entries]
        assert len(entries) == api.results("heads/")[-1]["seq"]
        assert api.results("log/", after=len(entries) - 1)[0]["seq"] == len(entries)
        assert len(api.results("log/", kind="bid.refused")) == 5
        assert verify_record(api.get("record/").content, public_key=table.auction.public_key).finished

    for route in LISTS:
        with subtests.test("pages", route=route):
            whole = api.json(route, limit=1000)["results"]
            assert api.results(route, limit=1 + len(whole) // 6) == whole
            assert len(table_of(api.get(route, format="csv", limit=1))) == len(whole)
            with CaptureQueriesContext(connection) as queries:
                api.json(route, limit=1000)
            assert len(queries) <= 13


def test_the_schema_is_valid_and_leaves_nothing_to_guesswork(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")
    assert "/api/v1/auctions/{auction_id}/record/" in (tmp_path / "schema.yaml").read_text()
