"""No page, bid or close makes more queries in a long auction with many bidders than in a short one with few."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, reverse

from auction.models import Role
from bidding.services.rounds import close_round
from frontend.scheduler import sweep
from tests.auctions import Table, two_categories
from tests.frontend.sessions import client_for


def _pages(patterns, namespace="", given=frozenset()):
    """The names of the routes that need nothing but an auction's id."""
    for pattern in patterns:
        needs = given | set(pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from _pages(pattern.url_patterns, inner, needs)
        elif needs == {"auction_id"}:
            yield namespace + pattern.name


def _query_counts(*, bidders, rounds):
    names = [f"Bidder {number}" for number in range(bidders)]
    table, counts = Table.started(two_categories(), dict.fromkeys(names, 4)), {}
    for _ in range(rounds):
        table.clock_round(**{name: {"A": 2} for name in names})

    def count(name, move):
        with CaptureQueriesContext(connection) as queries:
            result = move()
        counts[name] = len(queries)
        return result

    count("opening", table.open)
    count("a bid", lambda: table.bid(names[0], {"A": 2}))
    count("a sweep", sweep)
    users = {
        "bidder": table.users[names[1]],
        "auctioneer": table.auctioneer,
        "regulator": table.add_user(Role.REGULATOR),
    }
    for role, user in users.items():
        client = client_for(user)
        for page in _pages(get_resolver().url_patterns):
            path = reverse(page, kwargs={"auction_id": table.auction.pk})
            if count((role, page), lambda client=client, path=path: client.get(path)).status_code != 200:
                del counts[role, page]
    for name in names[1:]:
        table.bid(name, {"A": 2})
    round_ = table.round
    count("closing", lambda: close_round(table.auctioneer, round_, reason="All in"))
    # A sweep looks at every unfinished round, so this auction must not outlive its count.
    table.auction.rounds.update(void=True)
    return counts


@pytest.mark.django_db
def test_query_counts_do_not_grow_with_rounds_or_bidders():
    small, large = _query_counts(bidders=2, rounds=2), _query_counts(bidders=7, rounds=6)
    assert {("bidder", "bidder:home"), ("bidder", "bidder:state"), ("bidder", "bidder:history")} <= small.keys()
    assert {name: (small[name], count) for name, count in large.items() if count > small[name]} == {}
