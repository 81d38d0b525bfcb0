"""Running rounds from the console."""

from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from auction.services.presence import mark_seen
from bidding.models import Round
from bidding.rules.caps import PackageBid
from bidding.services.clock import set_prices
from bidding.services.powers import void_round
from bidding.services.rounds import pause_round
from bidding.services.supplementary import save_draft
from frontend.console._fields import LocalTimeField
from tests.auctions import MOMENT, Table
from tests.frontend.console.awards import FIRST_BIDS, SHARED_BAND, finish_clock, started
from tests.frontend.console.desk import Desk, text_of

pytestmark = pytest.mark.django_db
LONDON = ZoneInfo("Europe/London")


@pytest.fixture
def table():
    return started(mock=False)


@pytest.fixture
def desk(table):
    return Desk.of(table)


def noon_tomorrow():
    return datetime.combine(datetime.now(LONDON).date() + timedelta(days=1), time(12), LONDON)


def typed(moment):
    return f"{moment:%Y-%m-%dT%H:%M}"


def hold(round_):
    """As the sweep leaves a round after an outage."""
    Round.objects.filter(pk=round_.pk).update(state="held")


def test_a_round_is_scheduled_on_the_awards_clock():
    table = started(SHARED_BAND.replace("Europe/London", "Asia/Kolkata"))
    day = noon_tomorrow().date() + timedelta(days=1)
    assert "Opens by itself" in Desk.of(table).do("schedule", table.round, opens_at=f"{day}T12:00", length="7.5")
    opens = datetime.combine(day, time(6, 30), UTC)
    assert (table.round.opens_at, table.round.closes_at) == (opens, opens + timedelta(seconds=450))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2031-03-30T01:30", "01:30 on 30 March 2031 does not exist in Europe/London"),
        ("2031-10-26T01:30", "01:30 on 26 October 2031 happens twice in Europe/London"),
        *((text, "Enter a date and a time") for text in ("2031-02-30T10:00", "2031-03-03", "0001-01-01T00:00", "x:y")),
    ],
)
def test_a_local_time_that_names_no_single_moment_is_refused(text, cause):
    with timezone.override(LONDON), pytest.raises(ValidationError, match=cause):
        LocalTimeField().clean(text)


def test_a_live_round_shows_who_is_there_and_who_has_bid(table, desk):
    table.open()
    before = desk.get("state").json()
    mark_seen(table.bidders["Beta"].memberships.get())
    table.bid("Gamma", {"Mobile": 3})
    page, after = desk.read("home"), desk.get("state").json()
    assert "Have bid 1 of 3 Still awaited 2 Signed in 1 of 3" in page
    assert "Beta Awaited Enter a bid for Beta Signed in 4 2 Gamma Has bid" in page
    assert (after["version"], "Has bid" in after["live"]) == (before["version"], True)
    assert "can still bid" in desk.do("close", table.round)


@pytest.mark.parametrize("state", ["open", "paused", "held", "void"])
def test_nothing_tells_what_was_bid_before_the_round_closes(table, desk, state):
    round_ = table.open()
    table.bid("Beta", {"TV": 1, "Mobile": 1})
    if state == "paused":
        pause_round(table.auctioneer, round_, reason="A fault")
    elif state == "held":
        hold(round_)
    elif state == "void":
        void_round(table.auctioneer, round_, reason="A fault")
    pages = [("home",), ("state",), ("rounds",), ("round", round_), ("outcome",), ("export", "bids", "csv")]
    for page in (*pages, ("bidders",), ("bidder", table.bidders["Beta"]), ("void", round_)):
        content = desk.get(*page).content.decode()
        assert not any(sign in content for sign in ("1 × TV", "300,000", "300000")), page


def test_a_draft_changes_nothing_that_the_auctioneer_sees(table, desk):
    round_ = finish_clock(table).open()
    before = desk.get("state").json(), desk.read("round", round_)
    save_draft(table.users["Alpha"], round_, [PackageBid(table.package({"TV": 2}), 777_000)], revision=0)
    assert (desk.get("state").json(), desk.read("round", round_)) == before


def test_pausing_resuming_and_moving_the_deadline(table, desk):
    round_ = table.open()
    assert "Time left when paused 59 minutes" in desk.do("pause", round_, reason="A power cut")
    assert "cannot resume with less" in desk.do("resume", round_, time_left="5")
    assert "is open again" in desk.do("resume", round_)
    earlier = typed(datetime.now(LONDON) - timedelta(days=100, hours=datetime.now(LONDON).hour - 12))
    assert "only be moved later" in desk.do("deadline", round_, deadline=earlier, reason="Sooner")
    desk.do("deadline", round_, deadline=typed(noon_tomorrow()), reason="Asked for")
    assert table.round.deadline == noon_tomorrow()


def test_a_held_round_is_reopened_or_its_deadline_stands(table, desk):
    round_ = table.open()
    closing_early = desk.get("close", round_)
    hold(round_)
    assert "The service was down at the deadline" in desk.read("home")
    assert "This changed after the page was shown" in text_of(desk.send(closing_early, confirmed="yes"))
    assert "is open again" in desk.do("resume", round_)
    hold(round_)
    assert "Alpha In its extension" in desk.do("close", round_, reason="Nobody was trying to bid")


def test_a_closed_round_shows_excess_its_causes_and_the_next_prices(table, desk):
    first = table.clock_round(**FIRST_BIDS)
    page = desk.read("home")
    assert "TV £100,000 2 2 £120,000 20%" in page
    assert "Mobile £200,000 4 3 £240,000 20%" in page
    assert "Demand 4, 3 in excess" in page
    assert "4 MHz" in page
    assert "Gamma 3 × Mobile £600,000" in desk.read("round", first)


def test_prices_are_changed_within_their_range(table, desk):
    table.clock_round(**FIRST_BIDS)
    refused = desk.send(desk.get("prices", table.round), price_1="401,000", reason="Faster")
    assert b'href="#id_price_1">Mobile has excess demand' in refused.content
    assert "4 3 £250,000 25%" in desk.do("prices", table.round, price_1="250,000", reason="Faster")
    assert table.round.prices == [120_000, 250_000]


def test_opening_is_bound_to_the_round_and_the_prices_shown(table, desk):
    first_page = desk.get("home")
    table.clock_round(**FIRST_BIDS)
    second_page = desk.get("home")
    set_prices(table.auctioneer, table.round, (120_000, 400_000), reason="A colleague's choice")
    assert "Round 1 is closed" in text_of(desk.send(desk.send(first_page)))
    refused = desk.send(second_page)
    assert (table.round.state, "Mobile £400,000" in text_of(refused)) == ("draft", True)
    assert "Round 2 is open" in text_of(desk.send(refused))


def test_ending_the_clock_needs_a_confirmation(table, desk):
    table.clock_round(**FIRST_BIDS)
    assert "Continue" in desk.read("end_clock", table.round)
    check = desk.send(desk.get("end_clock", table.round), reason="Demand is settled")
    assert ("Round 1 becomes the final" in text_of(check), table.round.kind) == (True, "clock")
    assert "The supplementary round is next" in text_of(desk.send(check, confirmed="yes"))


def test_voiding_names_all_that_goes_with_it_and_stops_if_that_grows(table, desk):
    first = table.clock_round(**FIRST_BIDS)
    check = desk.send(desk.get("void", first), reason="Wrong prices")
    assert "All that followed becomes void too: round 2." in text_of(check)
    table.clock_round(**FIRST_BIDS)
    assert "This changed after the page was shown" in text_of(desk.send(check, confirmed="yes"))
    assert "Round 1 is void" in desk.do("void", first, reason="Wrong prices")
    assert "Gamma Void 3 × Mobile" in desk.read("round", first)


def test_exclusion_says_what_becomes_of_the_bids(table, desk):
    first, gamma = table.clock_round(**FIRST_BIDS), table.bidders["Gamma"]
    assert "is required" in desk.do("exclude", gamma, reason="Collusion")
    assert "Excluded, bids stand" in desk.do("exclude", gamma, bids="stand", reason="Collusion")
    assert "Excluded, bids struck out" in desk.do("exclude", gamma, bids="fall", reason="Proved")
    page = desk.read("round", first)
    assert ("Gamma Struck out 3 × Mobile" in page, "4 MHz" in page) == (True, True)


def test_an_extension_is_restored_once(table, desk):
    table.open(MOMENT)
    table.expire()
    alpha = table.bidders["Alpha"]
    page = desk.get("restore_extension", alpha)
    assert "Extensions left 2 of 2" in text_of(desk.send(page, reason="Our fault"))
    assert "This changed after the page was shown" in text_of(desk.send(page, reason="Our fault"))


def test_a_deposit_call_goes_to_those_who_hold_too_little(table, desk):
    table.clock_round(**FIRST_BIDS)
    table.clock_round(**FIRST_BIDS)
    page = desk.do("deposit_call", percent="100", due_at=typed(noon_tomorrow()), reason="As the rules allow")
    assert "Called on to deposit more: Alpha, Gamma." in page
    assert "Open Withdraw the call on Gamma £720,000" in page
    assert "Void £720,000" in desk.do("withdraw_call", table.bidders["Gamma"], reason="Made in error")


def test_the_timetable_is_set_and_stopped(table, desk):
    assert "Give both the start and the end" in desk.do("timetable", day_starts="09:00")
    desk.do("timetable", clock_seconds="20", day_starts="09:00", day_ends="17:00", weekdays=["0", "4"], autopilot="on")
    timetable = table.refresh().auction.timetable
    assert (timetable.clock_seconds, timetable.day_ends, timetable.weekdays) == (1200, time(17), (0, 4))
    assert not timetable.autopilot
    desk.do("stop_timetable")
    assert table.refresh().auction.timetable is None


def test_queries_do_not_grow_with_rounds_or_bidders():
    def counts(bidders, rounds):
        names = [f"B{number}" for number in range(bidders)]
        table = Table.started(SHARED_BAND, dict.fromkeys(names, 600_000))
        desk, bids = Desk.of(table), {name: {"Mobile": 3} for name in names}
        closed = [table.clock_round(**bids) for _ in range(rounds)]
        desk.get("home")
        found = []
        for page in (
            *(("home",), ("rounds",), ("round", closed[-1]), ("bidders",), ("bidder", table.bidders["B0"])),
            *(("people",), ("notices",), ("export", "bids", "csv"), None, ("home",), ("state",)),
        ):
            if page is None:
                table.open()
                continue
            with CaptureQueriesContext(connection) as queries:
                desk.get(*page)
            found.append(sum(query["sql"].startswith("SELECT") for query in queries))
        return found

    assert counts(2, 1) == counts(5, 3)
