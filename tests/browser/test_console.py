"""Every page of the console and of the public site in Chromium, on the 36-category award."""

import pytest
from django.db import transaction
from django.urls import reverse
from playwright.sync_api import expect

from auction.examples import example_text
from auction.models import Auction, Role
from auction.services.jobs import cancel_job
from auction.services.members import accept_invitation
from auction.services.notices import announce, send_message
from auction.services.registration import apply
from bidding.queries import awaited_seats
from bidding.services.bids import confirm_bid
from bidding.services.clock import end_clock
from frontend.robots.seating import fill_seats
from tests.auctions import Table, new_user
from tests.browser.steps import follow, press, says
from tests.servers import wait_for

EXAMPLE = "digital-dividend"


@pytest.fixture
def visit(check_page):
    """Check each of these pages of an auction. A route may come with the rows that its address names."""

    def visit_(page, auction, *routes):
        for route, *rows in ((route,) if isinstance(route, str) else route for route in routes):
            assert page.goto(reverse(route, args=[auction.pk, *(row.pk for row in rows)])).ok
            check_page(page, route.replace(":", "-"))

    return visit_


def test_setting_up_an_award_and_rehearsing_it(open_page, check_page, visit):
    official, guest = new_user("Auctioneer", official=True), new_user("Guest")
    page = open_page(official)
    page.goto(f"{reverse('console:new')}?example={EXAMPLE}")
    editor = page.get_by_label("The award, in TOML")
    editor.fill(example_text(EXAMPLE).replace("max_points", "most_points"))
    press(page, "Check and preview")
    page.locator("[data-line]").click()
    assert editor.evaluate("e => e.value.slice(e.selectionStart, e.selectionEnd)").startswith("most_points = ")
    check_page(page, "console-faults")
    editor.fill(example_text(EXAMPLE))
    press(page, "Check and preview")
    says(page, "Feasible vectors")
    check_page(page, "console-preview")
    press(page, "Create the auction")

    says(page, "Before round 1")
    live, user = Auction.objects.get(), new_user("Bidder A user")
    with transaction.atomic():  # so that the page renews itself just once
        applicant = apply(user, live, "Bidder A", associates=["Holding company", "Network operator"])
        apply(new_user(), live, "Bidder B", associates=["Holding Company"])
        send_message(user, applicant, "Has our deposit arrived?")
        announce(official, live, "Applications close on Friday at noon.", public=True)
    says(page, "Shared associate")
    check_page(page, "console-registration")
    of_applicant = ("bidder", "qualify", "reject", "withdraw", "deposit", "refund", "thread")
    visit(page, live, *((f"console:{route}", applicant) for route in of_applicant))
    own = ("bidders", "notices", "announce", "invite", "timetable", "award", "replace_award")
    visit(page, live, *(f"console:{route}" for route in own))
    visit(open_page(), live, *(f"public:{route}" for route in ("home", "lots", "rules", "results")))

    follow(page, "Overview")
    follow(page, "Rehearse in a mock auction")
    check_page(page, "console-new_mock")
    press(page, "Create the mock auction")
    follow(page, "Invite a real bidder")
    page.get_by_label("Organisation").fill("Bidder A")
    page.get_by_label("Email address").fill(guest.email)
    press(page, "Make the invitation")
    token = page.locator(".secret").inner_text().partition("token=")[2]
    check_page(page, "console-invited")
    mock = Auction.objects.get(mock=True)
    visit(page, mock, "console:people", "console:robots", "console:guest")
    visit(page, mock, ("console:withdraw_invitation", mock.invitations.get()), "console:stop_timetable")
    visit(page, mock, ("console:remove", accept_invitation(guest, token)), "console:start")
    assert (mock.award_text, mock.bidders.filter(status="qualified").count()) == (live.award_text, 5)


def test_running_an_auction_among_robots_through_to_publication(open_page, check_page, visit):
    table = Table.registered(example_text(EXAMPLE), {"Bidder A": 1_250_000})
    auction, human = table.auction, table.bidders["Bidder A"]
    fill_seats(table.auctioneer, auction, seats=6, seed=1)
    page, second = open_page(table.auctioneer), open_page(table.add_user(Role.AUCTIONEER))
    page.goto(reverse("console:start", args=[auction.pk]))
    press(page, "Start the auction")
    press(page, "Open round 1")
    says(page, "Round 1 is open")
    says(page, "Have bid 5 of 6")
    check_page(page, "console-live")

    follow(page, "Pause the round")
    page.get_by_label("Reason").fill("Bidder A has lost its connection")
    check_page(page, "console-pause")
    press(page, "Pause round 1")
    follow(page, "Enter a bid for Bidder A")
    page.get_by_label("Lots of").first.fill("1")
    expect(page.locator("[data-cost]").first).to_have_text("£200,000")
    page.get_by_label("Reason").fill("Given by telephone")
    check_page(page, "console-enter_proxy")
    press(page, "Send for approval")
    says(page, "waits for a second official")
    visit(page, auction, ("console:decline_proxy", table.round.proxy_bids.get()))
    second.goto(reverse("console:home", args=[auction.pk]))
    check_page(second, "console-paused")
    follow(second, "A bid entered for Bidder A")
    check_page(second, "console-proxy")
    press(second, "Approve the bid")
    follow(second, "Resume the round")
    check_page(second, "console-resume")
    press(second, "Resume round 1")
    press(second, "Close the round now")
    says(second, "Round 2 is next")
    check_page(second, "console-between")
    second.close()

    def play():
        """Bidder A bids for nothing, and the scheduler plays the robots."""
        round_ = table.open()
        if round_.kind != "clock":
            page.goto(reverse("console:enter_proxy", args=[auction.pk, round_.pk, round_.seats.first().bidder_id]))
            check_page(page, f"console-enter-{round_.kind}")
        if round_.seats.filter(bidder=human).exists():
            confirm_bid(
                table.users["Bidder A"], round_, {"package": {}, "amount": 0} if round_.prices else {"bids": []}
            )
        wait_for(lambda: not awaited_seats(round_).exists())

    upcoming = ((f"console:{route}", table.round) for route in ("open", "schedule", "prices", "end_clock"))
    visit(
        page,
        auction,
        *upcoming,
        "console:deposit_call",
        ("console:exclude", human),
        ("console:restore_extension", human),
    )
    play()
    visit(page, auction, ("console:deadline", table.round), ("console:close", table.round))
    closed = table.close()
    visit(page, auction, "console:rounds", ("console:round", closed), ("console:void", closed))
    page.get_by_label("Reason").fill("Prices were announced wrongly")
    press(page, "Continue")
    says(page, "What will happen")
    check_page(page, "console-check")

    end_clock(table.auctioneer, table.round, reason="Enough has been learnt")
    play()
    with transaction.atomic():  # so that no worker can finish first
        table.close()
        cancel_job(table.auctioneer, auction.jobs.get(), reason="To look at the page")
    visit(page, auction, ("console:cancel_solve", auction.jobs.get()), ("console:retry_solve", auction.jobs.get()))
    follow(page, "Overview")
    check_page(page, "console-solving")
    follow(page, "Run the solve again")
    press(page, "Run the solve again")
    says(page, "Why each winner pays its base price")
    check_page(page, "console-principal")
    visit(page, auction, ("console:approve", table.solved()))
    table.approve()
    play()
    table.close()
    table.approve()

    visit(page, auction, "console:payments", "console:outcome", "console:home")
    with page.expect_download() as download:
        follow(page, "Licences as Excel")
    assert download.value.suggested_filename.endswith("-licences.xlsx")
    follow(page, "Publish the results")
    check_page(page, "console-publish")
    press(page, "Continue")
    press(page, "Publish the results and all bids")
    says(page, "are public")
    public = open_page()
    visit(public, auction, "public:signatures", ("public:round", closed), "public:results")
    expect(public.get_by_role("link", name="Download the record")).to_be_visible()
