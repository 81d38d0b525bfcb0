"""What the public sees, before and after publication."""

from pathlib import Path

import pytest
from django.test import Client
from django.urls import reverse

from auction.examples import example_names, example_text
from auction.rules.signatures import is_signed
from auction.services.deposits import record_refund
from auction.services.notices import announce
from bidding.services.powers import void_round
from frontend.verifier import verify_record
from tests.auctions import Table, two_categories
from tests.frontend.console.awards import DEPOSITS, SHARED_BAND, finish_assignment, finish_bidding, started
from tests.frontend.console.desk import Desk, text_of
from tests.frontend.sessions import client_for

pytestmark = pytest.mark.django_db
EVERY_KEY = Path(__file__).parents[2] / "auction" / "award_file" / "every_key.toml"
OPEN_PAGES = ("home", "lots", "rules", "results", "signatures", "heads_file", "award_file")


def visit(table, route, *args, client=None):
    return (client or Client()).get(reverse(f"public:{route}", args=[table.auction.pk, *args]))


def rules_of(award_text):
    return text_of(visit(Table.registered(award_text, {}), "rules"))


def test_every_key_of_an_award_is_put_in_words():
    rules = rules_of(EVERY_KEY.read_text(encoding="utf-8"))
    for sentence in (
        "every price and bid is a multiple of €100",
        "Each €5,000 of deposit buys one point of eligibility , up to 40 points",
        "Lots for up and down lie at least 10 MHz apart.",
        "Lots for up keep 2 MHz from the lower edge of band “low”.",
        "Lots for down keep 0.5 MHz from the upper edge of band “low”.",
        "In band “low”, the order from low to high is up and down.",
        "at most 4, counting 1 for each lot of Small, and 2 for each lot of Large. They share one row of 4 blocks.",
        "Up: Lots start on steps of 2.5 MHz from 700 MHz. Different winners lie 2.5 MHz apart.",
        "Down: Its lots need not be adjacent.",
        "Pair: Each lot has a twin 100 MHz above it.",
        "Under “row cap”, Bidder A may have at most 3, counting 1 for each lot of Small",
        "These existing holdings count too: Bidder A, 1.",
        "at most 42.8 MHz, counting 5 MHz for each lot of Up or Down, and 2.8 MHz for each lot of Pair",
        "Bidder B, 10 MHz.",
        "Only Bidder A may bid for Pair.",
        "any lot of Down must have at least 2 such lots",
        "any lot of Small or Large must have at least 2 such lots",
        "A package with up lots in a band must also have down lots in that band.",
        "only one of the groups paired and down",
        "You have 3 extensions. If you have not bid by a deadline, one is spent for you and you get 15 seconds more",
        "by between 2% and 100%",
        "up to 500 packages",
    ):
        assert sentence in rules


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"activity": "revealed-preference", "cap": "revealed-preference"}, "relatively no dearer"),
        ({"activity": "garp", "cap": "revealed-preference"}, "one fixed set of values"),
        ({"cap": "absolute"}, "capped at its cost in its anchor round"),
        ({"cap": "revealed-preference"}, "The least limit is the cap"),
        ({"disclosure": "excess"}, "Bidders learn the excess demand"),
        ({"disclosure": "prices-only"}, "only the next prices"),
        ({"extensions": 0}, "There are no extensions"),
        ({"increment_percent": 7.5}, "by 7.5%"),
        ({"reserve": "reserve-bidder"}, "each unsold lot counted at its reserve"),
        ({"core_weights": "reserve"}, "in proportion to the packages’ reserves"),
    ],
)
def test_an_option_is_described_only_where_it_is_chosen(options, words):
    assert words in rules_of(two_categories(**options))
    assert words not in rules_of(two_categories())


@pytest.mark.parametrize("name", example_names())
def test_every_category_is_listed(name):
    table = Table.registered(example_text(name), {})
    lots = text_of(visit(table, "lots"))
    assert all(f" {category} " in lots for category in table.auction.award.spectrum.ids)
    assert visit(table, "award_file").getvalue().decode() == example_text(name)


def test_only_public_announcements_are_shown_and_strangers_may_apply():
    table = Table.registered(SHARED_BAND, DEPOSITS)
    announce(table.auctioneer, table.auction, "Open <i>day</i>", public=True)
    announce(table.auctioneer, table.auction, "For bidders only")
    home = text_of(visit(table, "home"))
    assert ("Open <i>day</i>" in home, "For bidders only" in home, "Apply to bid" in home) == (True, False, True)
    own = visit(table, "home", client=client_for(table.users["Alpha"]))
    assert (b"Back to bidding" in own.content, b"Apply to bid" in own.content) == (True, False)


def test_the_heads_shown_verify_under_the_key_shown():
    table = started()
    page = visit(table, "signatures")
    assert [head["label"] for head in page.context["heads"]] == ["Award and bidders frozen", "Auction created"]
    for head in page.context["heads"]:
        statement = {key: value for key, value in head.items() if key != "signature"}
        assert is_signed(table.auction.public_key, statement, head["signature"])
        assert all(value in text_of(page) for value in (head["hash"], head["signature"], table.auction.public_key))


@pytest.mark.django_db(transaction=True)
@pytest.mark.usefixtures("worker")
def test_bidders_bids_and_the_seed_appear_only_on_publication():
    table = started(seed="a seed to be revealed")
    voided = table.open()
    table.bid("Gamma", {"TV": 3})
    void_round(table.auctioneer, voided, reason="A fault")
    finish_bidding(table).approve()
    finish_assignment(table).approve()
    for route in OPEN_PAGES:
        content = visit(table, route).getvalue().decode()
        assert not any(secret in content for secret in (*DEPOSITS, "410,000", "a seed to be revealed")), route
    for route, *args in (("round", voided.pk), ("licences_file",), ("bids_file",), ("record",)):
        assert visit(table, route, *args).status_code == 404

    record_refund(table.auctioneer, table.bidders["Gamma"], 600_000, reference="Balance")
    assert "Ledger updated" not in text_of(visit(table, "signatures"))
    kept = visit(table, "heads_file").json()
    assert kept[-1]["label"] == "Assignment outcome approved"
    assert "are public" in Desk.of(table).do("publish")
    results = text_of(visit(table, "results"))
    assert "Alpha 700–716 MHz (TV) £410,000 £12,000 £422,000" in results
    assert "a seed to be revealed" in results
    assert "Gamma Void 3 × TV £300,000" in text_of(visit(table, "round", voided.pk))
    assert "Gamma,300000,3 × TV,3,0" in visit(table, "bids_file").content.decode()
    licences = visit(table, "licences_file")
    assert licences["Content-Disposition"] == 'attachment; filename="mock-shared-band-licences.csv"'
    report = verify_record(visit(table, "record").getvalue(), public_key=table.auction.public_key, heads=kept)
    assert (report.ok, report.finished) == (True, True)
