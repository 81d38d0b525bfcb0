import base64
import time

from django.contrib.sessions.backends.db import SessionStore
from playwright.sync_api import expect

from auction.examples import example_text
from auction.models import Role
from auction.services import members, registration
from auction.services.auctions import create_auction
from frontend import sessions
from frontend.accounts.invitations import invitation_url
from tests.frontend.accounts.steps import NEW_PASSWORD, PASSWORD, account, app_code


def sign_in(page, email="user@example.org", password=PASSWORD):
    page.get_by_label("Email address").fill(email)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def test_from_an_invitation_to_a_live_auction_with_a_second_factor(open_page, check_page, settings, stack):
    settings.BANDCLOCK_BASE_URL = stack.url
    official = account("auctioneer@example.org", is_official=True)
    auction = create_auction(official, example_text("demo"))
    page = open_page()
    page.goto(invitation_url(members.invite(official, auction, "user@example.org", Role.AUCTIONEER)))
    check_page(page, "invitation")
    page.get_by_role("button", name="Create an account").click()
    page.get_by_role("button", name="Create account").click()
    expect(page.locator(".error-summary")).to_be_focused()
    check_page(page, "new-account-errors")
    page.get_by_role("link", name="“Your name” is required.").click()
    for text in ("Second official", NEW_PASSWORD, NEW_PASSWORD):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Accept the invitation").click()

    key = base64.b32decode(page.locator(".secret").inner_text().replace(" ", ""))
    check_page(page, "second-factor")
    page.get_by_label("Code").fill(app_code(key))
    page.get_by_label("Your password").fill(NEW_PASSWORD)
    page.get_by_role("button", name="Confirm").click()
    codes = page.locator("pre.secret").inner_text().split()
    check_page(page, "recovery-codes")
    page.get_by_role("link", name="I have saved them").click()
    expect(page.locator(".auction-title")).to_contain_text("Auctioneer")

    page.get_by_role("button", name="Sign out").click()
    check_page(page, "sign-in")
    sign_in(page, password=NEW_PASSWORD)
    page.get_by_label("Code").fill(codes[0])
    check_page(page, "code")
    page.get_by_role("button", name="Continue").click()
    page.get_by_role("link", name="Account", exact=True).click()
    expect(page.locator("main")).to_contain_text("9 left")
    check_page(page, "account")


def test_the_other_account_pages_are_accessible(open_page, check_page):
    official, user = account("auctioneer@example.org", is_official=True), account()
    mock = create_auction(official, example_text("demo"), mock=True)
    create_auction(official, example_text("digital-dividend"))
    registration.apply(user, mock, "<b>Bidder A</b>")
    for visitor, addresses in (
        (None, {"start": "/", "no-mail": "/accounts/sign-up/", "bad-link": "/accounts/link/"}),
        (official, {"home-official": "/", "sign-up-link": "/accounts/sign-up-link/"}),
        (user, {"password": "/accounts/password/", "not-found": "/nowhere/", "home": "/"}),
    ):
        page = open_page(visitor)
        for name, address in addresses.items():
            page.goto(address)
            check_page(page, name)
    expect(page.locator("main")).to_contain_text("<b>Bidder A</b>")


def test_a_time_out_is_announced_and_loses_nothing_typed(open_page, check_page):
    user = account(is_official=True)
    page = open_page(user)
    page.clock.install()
    page.goto("/accounts/sign-up-link/")
    page.get_by_label("Email address").fill("typed@example.org")

    pass_minutes(page, 56)
    expect(page.locator("#alert-idle")).to_be_visible()
    check_page(page, "time-out-warning")
    page.get_by_role("button", name="Stay signed in").click()
    expect(page.locator("#alert-idle")).to_be_hidden()

    pass_minutes(page, 61)
    with page.context.expect_page() as opened:
        page.locator("#alert-ended").get_by_role("link").click()
    sign_in(opened.value)
    expect(opened.value.get_by_role("heading", name="Your auctions")).to_be_visible()
    page.clock.fast_forward(10_000)
    expect(page.locator("#alert-ended")).to_be_hidden()
    page.get_by_role("button", name="Make the link").click()
    expect(page.locator(".notice")).to_contain_text("typed@example.org")


def test_a_form_sent_after_a_time_out_survives_without_scripts(open_page):
    page = open_page(account(is_official=True), javascript=False)
    page.goto("/accounts/sign-up-link/")
    page.get_by_label("Email address").fill("typed@example.org")
    leave_idle(page, 61)
    page.get_by_role("button", name="Make the link").click()
    sign_in(page)
    page.get_by_role("button", name="Send it again").click()
    expect(page.locator(".notice")).to_contain_text("typed@example.org")


def pass_minutes(page, minutes):
    leave_idle(page, minutes)
    page.clock.fast_forward(minutes * 60_000)


def leave_idle(page, minutes):
    key = next(cookie["value"] for cookie in page.context.cookies() if cookie["name"] == "sessionid")
    session = SessionStore(key)
    session[sessions.ACTIVE] = time.time() - 60 * minutes
    session.save()
