"""A regulator verifies the record, browses the log, and reads the API with a new token."""

import requests
from playwright.sync_api import expect

from auction.models import Role
from frontend.verifier import verify_record
from tests.auctions import Table, two_categories


def test_from_the_audit_page_to_a_verified_record(open_page, check_page, stack):
    table = Table.started(two_categories(), {"<b>X</b>": 4, "Y": 4})
    table.clock_round(**{"<b>X</b>": {"A": 2}, "Y": {"A": 2}})
    page = open_page(table.add_user(Role.REGULATOR))
    page.goto(f"/auctions/{table.auction.pk}/audit/")
    page.get_by_label("Use the independent solver").check()
    page.get_by_role("button", name="Verify now").click()
    expect(page.get_by_text("the auction is UNFINISHED")).to_be_visible()
    check_page(page, "regulator-verification")
    page.get_by_role("link", name="Back to the record").click()
    expect(page.get_by_text("Verified so far")).to_be_visible()
    check_page(page, "regulator-home")

    page.get_by_role("link", name="Log", exact=True).click()
    check_page(page, "regulator-log")
    page.get_by_label("Kind of entry").select_option("bid.confirmed")
    page.get_by_role("button", name="Show").click()
    expect(page.get_by_role("row")).to_have_count(3)
    page.get_by_role("row").filter(has_text="Round 1, <b>X</b>").get_by_role("link").click()
    expect(page.locator("pre")).to_contain_text('"amount": 200')
    check_page(page, "regulator-entry")

    page.get_by_role("link", name="API tokens").click()
    page.get_by_label("Name").fill("Nightly check")
    page.get_by_role("button", name="Make the token").click()
    headers = {"Authorization": f"Bearer {page.locator('.secret').inner_text()}"}
    check_page(page, "regulator-new-token")
    address = f"{stack.url}/api/v1/auctions/{table.auction.pk}/record/"
    assert verify_record(requests.get(address, headers=headers, timeout=30).content).ok
    page.get_by_role("link", name="I have copied it").click()
    check_page(page, "regulator-tokens")
    page.get_by_role("button", name="Revoke Nightly check").click()
    expect(page.get_by_text("has been revoked")).to_be_visible()
    assert requests.get(address, headers=headers, timeout=30).status_code == 401

    page.get_by_role("link", name="Reads").click()
    expect(page.get_by_role("row").filter(has_text="Nightly check")).to_contain_text("Record")
    check_page(page, "regulator-reads")
    page.goto("/api/v1/")
    check_page(page, "api-reference")
