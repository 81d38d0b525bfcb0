"""Chromium, driven against the real servers. Every page is watched for script errors and for other hosts."""

import os
import shutil
import warnings
from functools import partial
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Error, expect, sync_playwright

from tests.frontend.sessions import session_cookie

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 360, "height": 740}
_WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_TIMEOUT_MS = 30_000


@pytest.fixture(scope="session")
def chromium_path():
    if path := next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None):
        return path
    reason = "BROWSER TESTS NOT RUN: there is no Chromium on PATH"
    if os.environ.get("BANDCLOCK_REQUIRE_BROWSER") == "1":
        pytest.fail(reason)
    warnings.warn(reason, stacklevel=1)
    pytest.skip(reason)


@pytest.fixture(scope="module")
def chromium(chromium_path):
    """For one module, since Playwright's event loop must not outlast the tests that expect it."""
    expect.set_options(timeout=_TIMEOUT_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Django mistakes that loop for async code, though nothing else ever runs on it.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        browser = playwright.chromium.launch(executable_path=chromium_path, args=_QUIET)
        yield browser
        browser.close()


@pytest.fixture
def open_page(chromium, stack, transactional_db):
    """`open_page(user)` is a page in a browser of its own, signed in as that user. Addresses may be bare paths."""
    contexts, faults = [], []

    def on_request(request):
        if not request.url.startswith((f"{stack.url}/", "data:", f"blob:{stack.url}/")):
            faults.append(f"asked another host: {request.url}")

    def on_response(response):
        if response.status >= 500 or (response.status >= 400 and "/static/" in response.url):
            faults.append(f"{response.status} from {response.url}")

    def on_console(message):
        # Refusals and lost connections are logged too, and tests cause those on purpose.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(f"console: {message.text}")

    def open_(user=None, *, phone=False, javascript=True):
        context = chromium.new_context(
            base_url=stack.url, viewport=PHONE if phone else DESKTOP, java_script_enabled=javascript
        )
        contexts.append(context)
        context.set_default_timeout(_TIMEOUT_MS)
        context.on("request", on_request)
        context.on("response", on_response)
        context.on("console", on_console)
        context.on("weberror", lambda error: faults.append(f"script: {error.error}"))
        if user is not None:
            name, value = session_cookie(user)
            context.add_cookies([{"name": name, "value": value, "url": stack.url}])
        page = context.new_page()
        page.goto = partial(_go, page.goto)
        return page

    yield open_
    for context in contexts:
        context.close()
    assert not faults


def _go(goto, address, **options):
    """A page that moves on by itself may already be reloading, which cuts off an address typed at that moment."""
    for tries_left in reversed(range(3)):
        try:
            return goto(address, **options)
        except Error as error:
            cut_off = "interrupted by another navigation" in error.message or "ERR_ABORTED" in error.message
            if not (cut_off and tries_left):
                raise
    return None


@pytest.fixture
def check_page():
    """`check_page(page, name)` fails on a WCAG 2.2 AA violation, or if the page is wider than a phone.

    With BANDCLOCK_SCREENSHOTS naming a folder, it also saves `name.png` and `name-phone.png` there.
    """

    def check(page, name):
        folder, size = os.environ.get("BANDCLOCK_SCREENSHOTS"), page.viewport_size
        page.wait_for_load_state()
        for viewport, suffix in ((DESKTOP, ""), (PHONE, "-phone")) if folder else ((PHONE, ""),):
            page.set_viewport_size(viewport)
            if folder:
                page.screenshot(path=Path(folder) / f"{name}{suffix}.png", full_page=True)
        spill = page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
        page.set_viewport_size(size)
        assert spill <= 0, f"{name} is {spill} pixels wider than a phone"
        results = Axe().run(page, options={"runOnly": _WCAG, "resultTypes": ["violations"]})
        assert not results.violations_count, f"{name}: {results.generate_report()}"

    return check
