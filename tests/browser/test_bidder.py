"""A bidder's journeys in Chromium, with axe on every page."""

from itertools import combinations, islice

from playwright.sync_api import expect

from auction import clock
from auction.examples import example_text
from auction.models import Bidder
from auction.rules.packages import permitted
from auction.services.deposits import record_deposit
from auction.services.notices import announce, send_message
from auction.services.registration import qualify
from auction.sheets import write_csv
from bidding.models import Draft
from bidding.queries import clock_history
from bidding.rules.caps import Caps
from bidding.services.rounds import move_deadline, pause_round, resume_round
from bidding.services.start import start_auction
from tests.auctions import Table, new_user, two_categories
from tests.frontend.bidder.visits import Visitor
from tests.servers import wait_for

NAME = "<b>North</b> =SUM(A1)"


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def says(page, words):
    expect(page.locator("main")).to_contain_text(words)


def home(table):
    return f"/auctions/{table.auction.pk}/bid/"


def test_from_an_application_to_a_licence(open_page, check_page):
    table, user = Table.registered(example_text("demo"), {"South": 600_000}), new_user("Bid manager")
    page = open_page(user)

    def look(name, words):
        says(page, words)
        assert not page.locator("b").count()
        check_page(page, f"bidder-{name}")

    page.goto(f"{home(table)}apply/")
    look("apply", "Apply to bid")
    page.get_by_label("Name of your organisation").fill(NAME)
    page.get_by_label("Associates").fill("<b>Parent</b>")
    press(page, "Send application")
    for link, name in (("Change your", "amend"), ("withdraw your", "withdraw"), ("Invite a colleague", "invite")):
        page.goto(home(table))
        follow(page, link)
        look(name, "Back to your organisation")
    page.get_by_label("email address").fill("colleague@example.org")
    press(page, "Make an invitation link")
    table.users[NAME], table.bidders[NAME] = user, Bidder.objects.get(name=NAME)
    record_deposit(table.auctioneer, table.bidders[NAME], 500_000, reference="Initial deposit")
    qualify(table.auctioneer, table.bidders[NAME], reason="In order")
    follow(page, "Back to your organisation")
    look("organisation", "You are qualified")

    start_auction(table.auctioneer, table.auction, reason="Ready")
    table.refresh().clock_round(**{NAME: {"Mobile": 3, "Links": 1}, "South": {"Broadcast": 4, "Links": 1}})
    look("waiting", "Round 1 has closed")
    table.open()
    says(page, "Choose your lots")
    page.get_by_label("Lots of Mobile").fill("2")
    page.get_by_label("Lots of Broadcast").fill("1")
    expect(page.locator("#tally")).to_contain_text("£1,060,000 9 of 10 points Loses eligibility")
    look("clock", "Guard band")
    press(page, "Check bid")
    look("check", "will fall from 10 to 9")
    page.get_by_role("button", name="Confirm bid of £1,060,000").dblclick()
    look("receipt", "Your bid is confirmed")
    table.bid("South", {"Broadcast": 1})
    table.close()

    says(page, "Your list of packages")
    table.open()
    says(page, "Open for bids")
    page.get_by_label("Your bid in row 1").fill("1,500,000")
    expect(page.locator("#row-2")).to_contain_text("£1,620,000")
    press(page, "Add a package")
    page.get_by_label("Lots of Mobile").fill("2")
    page.get_by_label("Your bid").fill("800000")
    look("row", "From £600,000 to £1,160,000")
    press(page, "Save to draft")
    page.get_by_label("Your bid in row 2").fill("1,700,000")
    look("workbench", "1 with a problem")
    page.get_by_label("Your bid in row 2").fill("1,200,000")
    press(page, "Check list")
    look("check-list", "£1,200,000")
    press(page, "Confirm 3 bids")
    says(page, "Your bid is confirmed")
    page.goto("about:blank")  # Quicker than waiting for each poll, and a visit cannot cross the page's own reload.
    Visitor(table, "South").open().press("Check list").press("Confirm")
    table.close()
    table.solved()
    page.goto(home(table))
    look("approval", "Awaiting approval")
    page.goto("about:blank")
    table.approve()
    table.open()

    page.goto(home(table))
    page.locator("input.amount").first.fill("20,000")
    look("options", "You have won")
    page.once("dialog", lambda dialog: dialog.dismiss())
    page.get_by_role("link", name="base price of").click(no_wait_after=True)
    page.locator("input.amount").first.press("Enter")
    look("check-options", "at most £20,000")
    press(page, "Confirm 1 bid")
    says(page, "Your bid is confirmed")
    page.goto("about:blank")
    Visitor(table, "South").open().press("Check bids").press("Confirm")
    table.close()
    table.approve()
    announce(table.auctioneer, table.auction, "The licences have been granted.")
    send_message(table.auctioneer, table.bidders[NAME], "<b>Please</b> pay within ten days.")
    page.goto(home(table))
    look("complete", "2 new notices")
    for link, name, words in (
        ("Messages", "messages", "<b>Please</b> pay"),
        ("Results", "results", "Left to pay"),
        ("Your bids", "history", "3 packages"),
        ("Prices", "prices", "£360,000"),
        ("Record", "record", "Round 2 closed"),
    ):
        follow(page, link)
        look(name, words)


def test_thirty_six_categories_by_keyboard_through_a_pause_and_a_lost_connection(open_page, check_page):
    table = Table.started(example_text("digital-dividend"), {"Bidder A": 1_250_000, "Bidder B": 1_250_000})
    table.clock_round(**{"Bidder A": {"L-TV-1": 3, "U-TDD": 4}, "Bidder B": {"L-MMS-1": 2, "U-TV-3": 4}})
    table.open()
    page = open_page(table.users["Bidder A"])
    page.goto(home(table))

    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    def tab_to(locator):
        for _ in range(30):
            if locator.evaluate("element => element === document.activeElement"):
                return
            keys("Tab")
        raise AssertionError("Tab never reaches it")

    tab_to(page.get_by_label("Find a category"))
    keys("ArrowDown", "-", "/", *"l-down", "Enter", "ArrowDown", "+", "+")
    says(page, "Showing 5 of 36 categories. Your package also has lots in 2 of the others.")
    expect(page.locator("#tally")).to_contain_text("46 of 44 points Not allowed")
    keys("-", "/", "Backspace", "Enter")
    expect(page.locator("#tally")).to_contain_text("41 of 44 points")
    check_page(page, "bidder-clock-36")

    pause_round(table.auctioneer, table.round, reason="A query")
    says(page, "has paused the round")
    page.context.set_offline(True)
    expect(page.get_by_text("The connection is lost")).to_be_visible()
    resume_round(table.auctioneer, table.round, reason="Answered")
    page.context.set_offline(False)
    says(page, "Open for bids")
    expect(page.get_by_text("The connection is lost")).to_be_hidden()
    keys("Enter")
    says(page, "not confirmed yet")
    expect(page.get_by_role("button", name="Confirm bid")).to_be_enabled()
    tab_to(page.get_by_role("button", name="Confirm bid"))
    keys("Enter")
    says(page, "Your bid is confirmed")
    assert table.round.bids.get().content["package"] == {"L-TV-1": 2, "L-DOWN-2": 1, "U-TDD": 4}


def test_a_stale_confirmation_page_says_so_and_is_refused_without_scripts(open_page, check_page):
    table = Table.started(two_categories(extensions=0), {"X": 4, "Y": 4, "Z": 4})
    first = table.open()
    table.bid("Y", {"A": 2}), table.bid("Z", {"A": 2})
    live, plain = open_page(table.users["X"]), open_page(table.users["X"], javascript=False)
    for page in (live, plain):
        page.goto(home(table))
        page.get_by_label("Lots of A").fill("2")
        press(page, "Check bid")
        says(page, "not confirmed yet")
    move_deadline(table.auctioneer, first, clock.now(), reason="Time is up")
    wait_for(lambda: table.round != first)
    table.open()
    expect(live.get_by_role("button", name="Confirm bid")).to_be_disabled()
    expect(live.get_by_text("This page is out of date", exact=True)).to_be_visible()
    press(plain, "Confirm bid")
    says(plain, "Your deadline for round 1 has passed")
    live.evaluate("document.querySelector('main form').submit()")
    says(live, "This bid was not made")
    check_page(live, "bidder-refused")
    assert not table.bidders["X"].bids.exists()


def test_every_kind_of_bid_on_a_phone_without_scripts(open_page):
    table = Table.started(two_categories(), {"X": 4})
    table.open()
    page = open_page(table.users["X"], phone=True, javascript=False)

    def confirm(check):
        press(page, check)
        press(page, "Confirm")
        says(page, "Your bid is confirmed")
        table.close()

    def next_round():
        table.open()
        follow(page, "Back to the round")

    page.goto(home(table))
    page.get_by_label("Lots of A").fill("1")
    press(page, "Update totals")
    says(page, "Your eligibility would fall from 4 to 2")
    confirm("Check bid")
    next_round()
    page.get_by_label("Your bid in row 1").fill("150")
    page.keyboard.press("Enter")
    says(page, "Draft saved")
    confirm("Check list")
    table.approve()
    next_round()
    page.get_by_label("Block 2").fill("5")
    confirm("Check bids")
    table.approve()
    assert table.bidders["X"].licence.runs == (("A", 1, 2),)


def test_four_thousand_rows_are_uploaded_edited_and_confirmed(open_page, check_page):
    table = Table.started(example_text("digital-dividend"), {"A": 1_250_000})
    table.clock_round(A={"L-TV-1": 3, "U-TDD": 4})
    table.open()
    award = table.auction.award
    ids = [*award.spectrum.ids[:12], *award.spectrum.ids[22:29]]
    choices = (table.package(dict.fromkeys(chosen, 1)) for size in range(1, 6) for chosen in combinations(ids, size))
    fresh = (package for package in choices if permitted(award, "A", package))
    caps = Caps(award, clock_history(table.auction, table.bidders["A"]), [])
    rows = [[*package, caps.floor(package)] for package in islice(fresh, 3999)]
    rows.insert(0, [*table.package({"L-TV-1": 3, "U-TDD": 4}), 1_100_000])
    page = open_page(table.users["A"])
    page.goto(home(table))
    press(page, "Upload a file")
    says(page, "Upload a list")
    check_page(page, "bidder-upload")
    file = {"name": "bids.csv", "mimeType": "text/csv", "buffer": write_csv([*award.spectrum.ids, "amount"], rows)}
    page.get_by_label("CSV or Excel file").set_input_files(file)
    press(page, "Upload to draft")
    says(page, "Loaded 4,000 packages")
    page.get_by_label("Your bid in row 1,").fill("1,500,000")
    expect(page.locator("#row-2 .cap-cell")).to_contain_text("£600,000")
    check_page(page, "bidder-workbench-4000")

    page.context.set_offline(True)
    page.get_by_label("Your bid in row 2,").fill("590,000")
    says(page, "Not saved yet")
    page.context.set_offline(False)
    wait_for(lambda: Draft.objects.get().content["bids"][1]["amount"] == 590_000)
    page.get_by_label("Your bid in row 3,").fill("490,000")
    press(page, "Next")
    expect(page.locator("#row-51")).to_be_visible()
    press(page, "Check list")
    page.locator("button", has_text="Confirm 4,000 bids").click()
    says(page, "Your bid is confirmed")
    confirmed = [row["amount"] for row in table.round.bids.get().content["bids"]]
    assert confirmed == [1_500_000, 590_000, 490_000, *(row[-1] for row in rows[3:])]


def test_a_draft_changed_in_another_window_stops_the_autosave_and_keeps_what_was_typed(open_page):
    table = Table.started(two_categories(), {"X": 4})
    table.clock_round(X={"A": 2})
    page = open_page(table.users["X"])
    page.goto(home(table))
    Visitor(table, "X").open().press("Save draft", {"amount-0x2": "300"})
    page.get_by_label("Your bid in row 1").fill("250")
    says(page, "Not saved. The saved amount is £300")
    expect(page.get_by_label("Your bid in row 1")).to_have_value("250")
    press(page, "Save draft")
    says(page, "highest £250")
