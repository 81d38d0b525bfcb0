"""What a user does on any page."""

from playwright.sync_api import expect


def press(page, name):
    page.get_by_role("button", name=name).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def says(page, text):
    expect(page.locator("main")).to_contain_text(text, use_inner_text=True)
