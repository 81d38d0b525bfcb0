"""An auction from the award to publication, run from the console's own forms."""

import pytest
from django.urls import reverse

from assignment.services.bids import place_assignment_bids
from auction.models import Auction
from auction.services.registration import apply
from tests.auctions import Table, new_user
from tests.frontend.console.desk import Desk, text_of
from wdp_core.spectrum import Run

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("worker")]


def test_the_console_takes_an_award_to_published_licences():
    official = new_user("Auctioneer", official=True)
    desk = Desk(None, official)
    preview = desk.send(desk.client.get(reverse("console:new")))
    assert "Before round 1" in text_of(desk.send(preview, save="yes"))
    desk.auction = Auction.objects.get()
    table = Table(desk.auction, official, {}, {name: new_user() for name in "XY"})
    for name, user in table.users.items():
        table.bidders[name] = bidder = apply(user, table.auction, name)
        assert "Blocks the start" in desk.read("home")
        assert f"{name} is qualified" in desk.do("qualify", bidder)
        assert "12 points" in desk.do("deposit", bidder, amount="£600,000", reference="Transfer")
    assert "Round 1 is next" in desk.do("start")

    for wanted in (2, 0):
        assert "is open" in desk.do("home")
        table.bid("X", {"Links": 2})
        table.bid("Y", {"Links": wanted, "Mobile": 1})
        assert "has closed" in desk.do("home")
    assert "The supplementary round is next" in desk.read("home")
    table.supplementary_round(X=[({"Links": 2}, 500_000)])
    outcome = table.solved()
    # Without X, Y's first bid of 500,000 wins instead of its second of 300,000.
    assert "X 2 × Links £500,000 £200,000 £200,000 £200,000" in desk.read("home")
    assert "are approved" in desk.do("approve", outcome)
    table.solved()
    assert "Assignment round is open" in desk.do("home")
    place_assignment_bids(table.users["Y"], table.round, {"UHF": {(Run("Mobile", 738_000, 748_000),): 7}})
    desk.do("home")
    assert "The licences have been granted" in desk.do("approve", table.solved())
    assert "Y 738–748 MHz (Mobile) £300,000 £0 £300,000" in desk.read("outcome")
    assert "X £200,000 £600,000 £0 £400,000" in desk.read("payments")
    assert "are public" in desk.do("publish")
    for route in ("bidders", "rounds", "notices", "people", "award", "timetable"):
        desk.get(route)
    for route in ("home", "rules", "lots", "results", "signatures"):
        assert desk.client.get(reverse(f"public:{route}", args=[table.auction.pk])).status_code == 200
