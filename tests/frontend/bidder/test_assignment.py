"""Bidding on options, and results that explain a price from the bidder's own figures."""

import pytest
from django.http import QueryDict

from assignment.services.bids import place_assignment_bids
from auction.award_file import parse_award
from auction.examples import example_text
from auction.services.registration import apply, reject
from bidding.services.start import start_auction
from frontend.bidder.option_form import OptionBidForm
from tests.auctions import Table, new_user, two_categories
from tests.frontend.bidder.visits import Visitor
from wdp_core.spectrum import Run

with_worker = pytest.mark.django_db(transaction=True)

FOUR_BLOCKS = 'name = "Four blocks"\ncurrency = "GBP"\n[[category]]\nid = "A"\nsupply = 4\nreserve = 100\npoints = 1\n'


@with_worker
def test_options_are_bid_for_and_the_licence_explains_its_price(worker):
    table = Table.started(FOUR_BLOCKS, {"X": 2, "Y": 500, "Z": 1})
    table.clock_round(X={"A": 2}, Y={"A": 1})
    table.supplementary_round()
    table.approve()
    x, y, z = (Visitor(table, name) for name in "XYZ")
    round_, onlooker = table.open(), z.state()
    page = x.open()
    assert "1. blocks 1–2" in page.text and "3. blocks 3–4" in page.text
    assert "You bid nothing for any option" in page.press("Check bids").text
    refused = page.press("Check bids", {"amount-0-0": "101", "amount-0-1": "-5"})
    assert "A, option 2:" in refused.text and (refused.field("amount-0-0"), refused.field("amount-0-1")) == (
        "101",
        "-5",
    )
    check = refused.press("Check bids", {"amount-0-1": ""})
    assert "high beside your base price" in check.text
    back = check.press("Change it")
    assert back.field("amount-0-0") == "101"
    assert "A blocks 1–2 £100" in back.press("Check bids", {"amount-0-0": "100"}).press("Confirm 1 bid").text
    assert z.post("options", round_.pk, data={}).status == 404
    place_assignment_bids(table.users["Y"], round_, {"A": {(Run("A", 0, 1),): 63, (Run("A", 3, 4),): 20}})
    table.close()
    table.solved()
    assert z.state() == onlooker
    assert "Awaiting approval" in x.open().text and "blocks" not in x.open("results").text.replace("Four blocks", "")
    table.approve()

    result = x.open("results").text
    assert "Price of your licence £243 base £200 + additional £43 Paid in £2" in result
    assert "Left to pay £241" in result and "You have blocks 1–2" in result and "£63" not in result
    assert "here £200. + £200" in result
    assert "To be refunded to you £400" in y.open("results").text
    assert "not won any lots" in z.open("results").text
    assert table.auction.revealed_seed in x.open("record").text
    assert x.get("history_file", "csv").content.decode().endswith(",100,A,blocks 1–2\r\n")


@with_worker
def test_a_base_price_is_split_into_its_parts_once_approved_and_names_no_rival(worker):
    """Alone, X displaces 250 − 170 and Y 250 − 150. They share the other 70 of Rival's bid equally."""
    table = Table.registered(two_categories(price_unit=10), {"X": 2, "Y": 2, "Rival": 4})
    namesake = new_user()
    reject(table.auctioneer, apply(namesake, table.auction, "X"), reason="Not the real X")
    start_auction(table.auctioneer, table.auction, reason="Ready")
    table.refresh().clock_round(X={"A": 1}, Y={"A": 1}, Rival={"A": 2})
    table.clock_round(X={"A": 1}, Y={"A": 1}, Rival={"A": 2})
    table.clock_round(X={"A": 1}, Y={"A": 1})
    table.supplementary_round(X=[({"A": 1}, 150)], Y=[({"A": 1}, 170)], Rival=[({"A": 2}, 250)])
    x = Visitor(table, "X")
    table.solved()
    assert "There is no result yet" in x.open("results").text
    table.approve()
    result = x.open("results").text
    for part in (
        "Vickrey price. £80",
        "here £100. + £20",
        "bids allow. + £15",
        "£10. + £5 Base price £120",
        "£30 less",
    ):
        assert part in result
    assert not [secret for secret in ("Rival", "£250", "£170") if secret in x.everything()[0]]
    assert "You have won" not in Visitor(table, user=namesake).open("results").text


def test_thousands_of_options_are_paged_and_filtered_and_keep_their_amounts():
    award = parse_award(example_text("demo"))
    listed = tuple(
        (Run("Broadcast", 700_000 + low, 708_000 + low), Run("Mobile", 730_000 + high, 740_000 + high))
        for low in range(0, 6000, 100)
        for high in range(0, 5000, 100)
    )

    def form(query):
        bound = OptionBidForm(award, {"UHF": listed}, QueryDict(query))
        bound.is_valid()
        return bound

    def numbers(bound):
        return [row.number for row in bound.bands[0].rows]

    paged = form("amount-0-2=1,500&amount-0-2999=7&amount-0-3000=9&amount-1-0=9&show=0-2")
    assert paged.browsing and numbers(paged) == list(range(26, 51))
    assert paged.unseen == [("amount-0-2", "1,500"), ("amount-0-2999", "7")]
    assert paged.bids == {"UHF": {listed[2]: 1500, listed[2999]: 7}}
    assert numbers(form("place-0-0=700100-708100&place-0-1=730200-740200")) == [53]
    assert numbers(form("amount-0-2999=7&only-0=on")) == [3000]
    assert numbers(form("amount-0-2999=seven"))[-1] == 3000
