"""A deadline that passes while the service is down costs no bidder anything."""

import time
from datetime import timedelta

import pytest
import requests

from bidding.models import RoundState
from bidding.queries import extensions_spent
from bidding.services.rounds import resume_round
from tests.auctions import HOUR, Table, two_categories
from tests.servers import wait_for
from tests.visitors import Visitor

pytestmark = pytest.mark.django_db(transaction=True)

_LENGTH = 2


def _open_for_a_moment():
    """One auction in which a late bidder would lose an extension, and one in which it would lose its eligibility."""
    tables = [Table.started(two_categories(extensions=count), {"X": 4, "Y": 4}) for count in (1, 0)]
    for table in tables:
        table.open(timedelta(seconds=_LENGTH))
        table.bid("X", {"A": 2})
    return tables


@pytest.mark.parametrize("victim", ["web", "scheduler", "postgres"])
def test_an_outage_across_the_deadline_holds_the_round(stack, killed, victim):
    tables = _open_for_a_moment()
    with killed(victim):
        if victim == "postgres":
            probes = [requests.get(f"{stack.url}/{probe}", timeout=30).status_code for probe in ("healthz", "readyz")]
            assert probes == [200, 503]
        time.sleep(_LENGTH)

    for table in tables:
        wait_for(lambda table=table: table.round.state == RoundState.HELD, seconds=20, what="the hold")
        assert (table.round.number, extensions_spent(table.auction)) == (1, {})
        resume_round(table.auctioneer, table.round, time_left=HOUR, reason="The service is back")
        visitor = Visitor(stack.url, table.users["Y"], table.auction)
        visitor.confirm(visitor.check({"A": 2}))
        assert table.close().demand == [4, 0]
        assert [seat.eligibility for seat in table.round.seats.all()] == [4, 4]


def test_without_an_outage_the_deadline_stands(stack):
    lenient, strict = _open_for_a_moment()
    wait_for(lambda: extensions_spent(lenient.auction) == {lenient.bidders["Y"].pk: 1})
    wait_for(lambda: strict.round.number == 2)
    assert strict.log("clock.result")[0]["demand"] == {"A": 2}
    assert lenient.log("round.held") == strict.log("round.held") == []
