"""Each server is killed in the middle of a bid, a close and a solve, and the auction ends as if it had not been."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.urls import reverse

from auction.models import Head, JobPart, JobState
from bidding.models import Bid, RoundState
from tests.auctions import Table, two_categories
from tests.faults.story import Story
from tests.faults.traps import trap
from tests.frontend.verifier.database import assert_verifies
from tests.servers import wait_for
from tests.visitors import Visitor

pytestmark = pytest.mark.django_db(transaction=True)


def test_undisturbed(stack):
    story = Story(stack.url)
    story.bid(1)
    story.bid(2)
    story.supplementary_round()
    story.assignment_round()
    story.assert_ends_well()


@pytest.mark.parametrize("victim", ["web", "worker", "scheduler", "redis", "postgres"])
def test_killed(stack, killed, victim):
    def kill_and_restart():
        with killed(victim):
            pass

    story = Story(stack.url)
    story.bid(1, "X")
    form = story.check(1, "Y")
    with ThreadPoolExecutor() as browser, trap(Bid) as half_written_bid:
        first_try = browser.submit(story.confirm, 1, "Y", form)
        half_written_bid.wait()
        kill_and_restart()
    # A bid that was cut off left nothing behind, and one that was not is safe to send again.
    assert (first_try.exception() is None) == (victim not in ("web", "postgres"))
    assert Bid.objects.count() == len(story.table.log("bid.confirmed")) == len(story.acknowledged)
    story.confirm(1, "Y", form)
    story.bid(1, "Z")

    with trap(Head, "NEW.label = 'Round 2 closed'") as half_closed_round:
        story.bid(2)
        half_closed_round.wait()
        kill_and_restart()

    if victim in ("web", "scheduler"):  # they have no part in a solve
        story.supplementary_round()
    else:
        with trap(JobPart, "NEW.key = 'without 1'") as half_done_solve:
            story.supplementary_round()
            half_done_solve.wait()
            finished = set(JobPart.objects.values_list("pk", "worker"))
            kill_and_restart()
        story.round(4)
        assert finished and finished < set(JobPart.objects.values_list("pk", "worker"))

    story.assignment_round()
    story.assert_ends_well()


def test_the_web_server_is_killed_in_the_middle_of_an_officials_close(stack, killed):
    table = Table.started(two_categories(), {"X": 4, "Y": 4})
    round_ = table.open()
    table.bid("X", {"A": 2})
    table.bid("Y", {"A": 1})
    official = Visitor(stack.url, table.auctioneer, table.auction)
    path = reverse("console:close", args=[table.auction.pk, round_.pk])
    fields = dict(re.findall(r'type="hidden" name="(\w+)" value="(\w*)"', official.get(path).text), reason="All in")
    with ThreadPoolExecutor() as browser, trap(Head) as half_closed_round:
        first_try = browser.submit(official.send, "POST", path, fields)
        half_closed_round.wait()
        with killed("web"):
            assert first_try.exception()
    assert (table.round, table.round.state, table.log("round.closed")) == (round_, RoundState.OPEN, [])
    assert official.send("POST", path, fields).status_code == 302
    assert table.round.prices == [110, 50]
    assert_verifies(table.auction)


def test_bidding_goes_on_without_redis_and_the_solve_waits_for_it(stack, killed):
    story = Story(stack.url)
    with killed("redis"):
        assert story.visitors["X"].get("/readyz").json() == {"ready": True, "database": True, "redis": False}
        story.bid(1)
        story.bid(2)
        story.supplementary_round()
        assert wait_for(story.table.auction.jobs.first).state == JobState.QUEUED
    story.assignment_round()
    story.assert_ends_well()
