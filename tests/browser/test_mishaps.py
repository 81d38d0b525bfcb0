"""The states that a smooth auction never shows, in Chromium, with axe on each."""

from django.urls import reverse

from auction import clock
from auction.examples import example_text
from auction.models import DepositCall, JobState
from auction.services.deposits import settle_deposit_calls
from bidding.models import Round, RoundState
from bidding.services.clock import end_clock
from bidding.services.powers import call_deposits, exclude_bidder, void_round
from bidding.services.rounds import close_round, pause_round
from tests.auctions import HOUR, Table
from tests.browser.steps import says

EXAMPLE, PACKAGE = "demo", {"Mobile": 3}
DEPOSITS = {"Bidder A": 2_000_000, "Bidder B": 2_000_000, "Bidder C": 600_000}


def test_each_mishap_is_explained_on_an_accessible_page(open_page, check_page):
    table = Table.started(example_text(EXAMPLE), DEPOSITS)
    auction, auctioneer = table.auction, table.auctioneer
    pages = {name: open_page(user) for name, user in {**table.users, "Auctioneer": auctioneer}.items()}

    def look(who, state, words):
        page, site = pages[who], "console" if who == "Auctioneer" else "bidder"
        page.goto(reverse(f"{site}:home", args=[auction.pk]))
        says(page, words)
        check_page(page, f"{site}-{state}")
        page.goto("about:blank")  # Or the next change would make it reload during a visit.

    table.clock_round(**dict.fromkeys(DEPOSITS, PACKAGE))
    void_round(auctioneer, table.open(), reason="Prices were announced wrongly")
    look("Bidder A", "voided", "voided this round")
    call_deposits(auctioneer, auction, percent=100, due_at=clock.now() + HOUR, reason="Prices have risen")
    pause_round(auctioneer, table.open(), reason="A query")
    look("Bidder C", "paused", "has paused the round")

    Round.objects.filter(pk=table.round.pk).update(state=RoundState.HELD, paused_at=None, closes_at=clock.now())
    look("Bidder A", "held", "The service was interrupted")
    look("Auctioneer", "held", "The service was down at the deadline")
    close_round(auctioneer, table.round, reason="The outage was brief")
    Round.objects.filter(pk=table.round.pk).update(extended_until=clock.now() + HOUR)
    look("Bidder A", "extension", "Your extension is running")
    table.round.seats.filter(bidder=table.bidders["Bidder B"]).update(extended=False)
    look("Bidder B", "missed", "You made no bid in time")

    DepositCall.objects.update(due_at=clock.now())
    settle_deposit_calls(auction)
    look("Bidder C", "defaulted", "You missed a deposit call")
    exclude_bidder(auctioneer, table.bidders["Bidder B"], bids_stand=False, reason="Collusion")
    look("Bidder B", "excluded", "have been struck out")

    void_round(auctioneer, table.round, reason="To reach the solve")
    end_clock(auctioneer, table.round, reason="One bidder is left")
    table.supplementary_round()
    # So small a solve is over at once, so its job is put back as a long one would stand.
    table.solved()
    auction.outcomes.update(void=True)
    progress = {"step": "Finding the winners", "best": 720_000, "bound": 900_000}
    auction.jobs.update(state=JobState.RUNNING, progress=progress, touched_at=clock.now() + HOUR)
    look("Bidder A", "solving", "are being worked out")
    look("Auctioneer", "running", "Best total so far")
    auction.jobs.update(state=JobState.FAILED, error="The solver ran out of memory.")
    look("Auctioneer", "failed", "The solve failed")
