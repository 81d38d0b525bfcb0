"""The shared frame and its script, on a page that has one of everything."""

from datetime import UTC, datetime, timedelta

import pytest
from django import forms
from django.template import engines
from django.utils import timezone
from playwright.sync_api import expect

from auction.award_file import parse_award
from auction.examples import example_text
from frontend.forms import Form
from frontend.headers import CONTENT_SECURITY_POLICY

PAGE = """{% extends "base.html" %}{% block title %}Round 3{% endblock %}
{% block nav %}<li><a href="/" aria-current="page">Round</a></li><li><a href="/">History</a></li>{% endblock %}
{% block content %}<div data-poll="/state" data-version="{{ version }}">
{% stages labels 1 %}
<h1><span class="caption">Clock rounds</span> Round {{ version }} <span class="tag green">Open</span></h1>
<dl class="figures"><div><dt>Time left</dt><dd>{% countdown deadline %}</dd><dd>{{ deadline|clock_time }}</dd></div>
<div><dt>Eligibility</dt><dd>12 points</dd></div><div><dt>Last bid</dt><dd>{{ 1250000|money:award }}</dd></div></dl>
<div class="columns"><div><div class="notice warning"><h2>You would lose eligibility</h2><p>From 12 to 9.</p></div>
<div class="scroll" role="region" tabindex="0" aria-label="Prices"><table>
<thead><tr><th>Category</th><th class="num">Width</th><th class="num">Price</th><th>State</th></tr></thead>
<tbody><tr class="selected"><th>Mobile</th><td class="num">{{ 10000|mhz }}</td><td class="num">{{ 300000|money:award }}
</td><td><span class="tag amber">In excess</span> <span class="tag red">Void</span></td></tr></tbody></table></div>
{% include "components/form.html" with button="Check the bid" %}</div>
<div class="card quiet"><h2>Your package</h2><dl class="summary-list numbers"><div><dt>Points</dt><dd>9</dd></div>
<div class="total"><dt>Cost</dt><dd>{{ 900000|money:award }}</dd></div></dl></div></div></div>{% endblock %}"""


class Everything(Form):
    reason = forms.CharField(help_text="It goes on the record.")
    kind = forms.ChoiceField(choices=[("a", "Flat"), ("b", "Scaled")], widget=forms.RadioSelect)
    sheet = forms.FileField(required=False)
    sure = forms.BooleanField(label="I understand that this bid is binding")


class Site:
    """Answers the page and its polling; the styles and scripts come from the real server."""

    def __init__(self, page):
        self.page, self.version, self.reachable, self.form = page, 1, True, Everything()
        page.route("**/frame", self._frame)
        page.route("**/state", self._state)

    def _frame(self, route):
        context = {
            "auction": {"name": "Demonstration award", "mock": True},
            "membership": {"get_role_display": "Bidder", "bidder": {"name": "Bidder A"}},
            "award": parse_award(example_text("demo")),
            "labels": ["Registration", "Clock rounds", "Supplementary", "Assignment", "Licences"],
            "deadline": timezone.now() + timedelta(minutes=10),
            "request": {"method": "GET"},
            "csrf_token": "unused",
            "version": self.version,
            "form": self.form,
        }
        body = engines["django"].from_string(PAGE).render(context)
        route.fulfill(body=body, content_type="text/html", headers={"Content-Security-Policy": CONTENT_SECURITY_POLICY})

    def _state(self, route):
        if self.reachable:
            route.fulfill(json={"version": self.version}, headers={"Bandclock-Now": timezone.now().isoformat()})
        else:
            route.abort()


@pytest.fixture
def site(open_page):
    return Site(open_page())


def test_every_component_is_accessible(site, check_page):
    site.form = Everything({"reason": "Late"})
    site.page.goto("/frame")
    check_page(site.page, "components")


def test_the_countdown_ignores_the_devices_clock(site):
    site.page.clock.set_fixed_time(datetime(2001, 1, 1, tzinfo=UTC))
    site.page.goto("/frame")
    expect(site.page.get_by_role("timer")).to_contain_text("9:")


def test_the_page_keeps_up_says_when_it_cannot_and_never_drops_what_was_typed(site):
    page = site.page
    site.reachable = False
    page.goto("/frame")
    expect(page.locator("#alert-offline")).to_be_visible()
    site.version, site.reachable = 2, True
    expect(page.get_by_role("heading", name="Round 2")).to_be_visible()
    expect(page.locator("#alert-offline")).to_be_hidden()

    page.get_by_label("Reason").fill("Half written")
    site.version = 3
    expect(page.locator("#alert-stale")).to_be_visible()
    expect(page.get_by_label("Reason")).to_have_value("Half written")
