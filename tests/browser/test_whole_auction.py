"""Three bidders and the auctioneer, each in a browser of their own, from an award file to licences."""

import re

from playwright.sync_api import expect

from assignment.models import Licence
from auction.models import Auction
from tests.auctions import new_user
from tests.browser.steps import follow, press, says
from tests.frontend.console.awards import DEPOSITS, FIRST_BIDS, SHARED_BAND
from tests.frontend.verifier.database import assert_verifies
from wdp_core.spectrum import Run


def confirm(page, check):
    press(page, check)
    press(page, re.compile("^Confirm"))
    says(page, "Your bid is confirmed")


def test_a_whole_auction_on_overlapping_categories(open_page, check_page):
    """The band is 700–730 MHz. TV lots are 8 MHz and Mobile lots 10 MHz, and the two keep 4 MHz apart.

    So the most that fits is 3 TV, or 3 Mobile, or 2 TV with 1 Mobile (16 + 4 + 10). Amounts are in thousands.

    Round 1, at 100 and 200: Alpha wants 2 TV, Beta 1 Mobile and Gamma 3 Mobile. The full parts of that demand are
    (2, 1) and (0, 3), so 2 TV and 3 Mobile are in excess. The rule proposes 120 and 240; the auctioneer sets 250.
    Round 2: Gamma leaves, and the rest fits.

    Supplementary round: Alpha bids 500 and Beta 400, uncapped. Gamma bids 720, under its cap of 3 × 250.
    Alpha and Beta win, with 900 against 720. Their Vickrey prices are 720 − 400 = 320 and 720 − 500 = 220, but
    together they must pay 720. Each adds half of the missing 180, so the base prices are 410 and 310.

    Assignment: the band is full, so the only question is who lies lower. Alpha offers 30 for that and Beta 12.
    Alpha gets 700–716 MHz and pays Beta's 12; Beta gets 720–730 MHz and pays nothing more.
    """
    console = open_page(new_user("Auctioneer", official=True))
    console.goto("/")
    follow(console, "Set up an auction")
    award_file = {"name": "award.toml", "mimeType": "text/plain", "buffer": SHARED_BAND.encode()}
    console.get_by_label("Upload an award file").set_input_files(award_file)
    press(console, "Check and preview")
    press(console, "Create the auction")
    says(console, "Before round 1")
    auction = Auction.objects.get()

    bidders = {name: open_page(new_user(f"{name} user")) for name in DEPOSITS}
    for name, page in bidders.items():
        page.goto(f"/auctions/{auction.pk}/")
        follow(page, "Apply to bid")
        page.get_by_label("Name of your organisation").fill(name)
        with page.expect_navigation():
            press(page, "Send application")
    for name, deposit in DEPOSITS.items():
        follow(console, "Bidders")
        follow(console, name)
        follow(console, "Qualify")
        press(console, "Qualify the applicant")
        follow(console, "Record its deposit")
        console.get_by_label("Amount").fill(f"£{deposit:,}")
        console.get_by_label("Reference").fill("Bank transfer")
        press(console, "Continue")
        press(console, "Record the deposit")
        says(console, "has been recorded")
        follow(console, "Overview")
    follow(console, "Start the auction")
    press(console, "Start the auction")

    def run_round(name, bid, bids):
        press(console, f"Open {name}")
        says(console, "is open")
        for bidder, wanted in bids.items():
            bidders[bidder].goto(f"/auctions/{auction.pk}/bid/")
            bid(bidders[bidder], wanted)
            expect(console.get_by_role("row", name=bidder)).to_contain_text("Has bid")
        press(console, "Close the round now")
        says(console, "has closed")

    def clock_bid(page, lots):
        for category in ("TV", "Mobile"):
            page.get_by_role("textbox", name=f"Lots of {category}").fill(str(lots.get(category, 0)))
        confirm(page, "Check bid")

    def supplementary_bid(page, amount):
        page.get_by_label("Your bid in row 1,").fill(amount)
        confirm(page, "Check list")

    def assignment_bid(page, offer):
        page.get_by_label(offer[0]).fill(offer[1])
        confirm(page, "Check bids")

    run_round("round 1", clock_bid, FIRST_BIDS)
    says(console, "TV £100,000 2 2 £120,000")
    says(console, "Mobile £200,000 4 3 £240,000")
    follow(console, "Change the prices")
    console.get_by_label("Price of Mobile").fill("250,000")
    console.get_by_label("Reason").fill("Demand is far above what fits")
    press(console, "Save the prices")
    run_round("round 2", clock_bid, FIRST_BIDS | {"Gamma": {}})
    run_round("the supplementary round", supplementary_bid, {"Alpha": "500,000", "Beta": "400,000", "Gamma": "720,000"})

    says(console, "Alpha 2 × TV £500,000 £200,000 £320,000 £410,000")
    says(console, "Beta 1 × Mobile £400,000 £200,000 £220,000 £310,000")
    check_page(console, "console-small-outcome")
    follow(console, "Go on to approve")
    press(console, "Approve the winners and base prices")
    offers = {"Alpha": ("700–716 MHz", "30,000"), "Beta": ("700–710 MHz", "12,000")}
    run_round("the assignment round", assignment_bid, offers)
    follow(console, "Go on to approve")
    press(console, "Approve and grant the licences")

    says(console, "Alpha 700–716 MHz (TV) £410,000 £12,000 £422,000")
    says(console, "Beta 720–730 MHz (Mobile) £310,000 £0 £310,000")
    assert {row.bidder.name: (row.runs, row.base_price, row.additional_price) for row in Licence.objects.all()} == {
        "Alpha": ((Run("TV", 700_000, 716_000),), 410_000, 12_000),
        "Beta": ((Run("Mobile", 720_000, 730_000),), 310_000, 0),
    }
    balances = {"Alpha": "Left to pay £222,000", "Beta": "refunded to you £90,000", "Gamma": "refunded to you £600,000"}
    for name, page in bidders.items():
        page.goto(f"/auctions/{auction.pk}/bid/results/")
        says(page, balances[name])
        assert not any(rival in page.content() for rival in DEPOSITS if rival != name)
    assert assert_verifies(auction).finished
