"""Nothing that a bidder or the public can get depends on a rival's secrets, and no official sees a sealed bid."""

import re

import pytest

from tests.frontend.access.routes import WHO
from tests.frontend.access.tour import VIEWER, Secrets, tour
from tests.frontend.access.visiting import Visitor, all_routes, objects_of

pytestmark = pytest.mark.django_db(transaction=True)

# The rivals' names sort the other way round, and on the other side of the viewer's.
OTHER = Secrets(winner="Another bidder", loser="A third bidder", deposit=90_000, amount=4_001, extra_applicants=2)
TIMES = re.compile(
    r'data-(now|seconds)="[^"]*"|\d{4}-\d\d-\d\dT[\d:.+Z]+|\d+ \w+ \d{4}|\b\d+:\d\d(:\d\d)?\b'
    r'|name="checked" value="[^"]*"|name="csrfmiddlewaretoken" value="\w+"|"X-CSRFToken": "\w+"'
)
IDS = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|\b[0-9a-f]{8,}\b")
TWICE = ("registration", "round 1", "round 2", "supplementary round", "assignment round", "licences granted")
GOOD_BID = {"lots-0": "1", "amount": "500", "amount-0-0": "9", "check": "yes"}
BAD_BID = {"lots-0": "2", "lots-1": "9", "amount": "x", "amount-0-0": "x"}


def everything(visitor, table, who, *, forms=False):
    """What the visitor gets from each route in these rows, with the clock taken out."""
    objects, answers = objects_of(table, VIEWER), {}
    for route in all_routes():
        if WHO[route.name] in who and "auction_id" in route.parameters and (address := route.address(objects)):
            requests = [("get", None)]
            if forms and route.name.startswith("bidder:") and "round_id" in route.parameters:
                requests += [("post", GOOD_BID), ("post", BAD_BID)]
            for number, (method, data) in enumerate(requests):
                answer = visitor.ask(method, address, data)
                headers = {name: value for name, value in answer.items() if name != "Content-Length"}
                answers[route.name, number] = TIMES.sub(
                    "", f"{answer.status_code} {headers}\n{answer.getvalue().decode()}"
                )
    return answers


def seen_by_viewer(secrets, *, also_before=False):
    """What the viewer gets at each moment once the rivals have acted. `also_before` checks that nothing changed."""
    seen = {}
    for moment, table in tour(secrets):
        if moment == "published":
            break
        if moment in TWICE and moment not in seen and not also_before:
            seen[moment] = None
            continue
        rows = ("bidder", "public") if moment in TWICE else ("bidder",)
        answers = everything(Visitor(table.users[VIEWER]), table, rows, forms="round" in moment)
        if seen.get(moment):
            # Within one auction even ids, hashes and versions must stand still.
            assert_same(seen[moment], answers, moment)
        seen[moment] = answers
    return {(moment, key): IDS.sub("", text) for moment, answers in seen.items() for key, text in answers.items()}


def assert_same(one, another, when=""):
    assert one.keys() == another.keys()
    for key in one:
        assert one[key].splitlines() == another[key].splitlines(), (when, key)


def test_a_bidder_cannot_tell_two_sets_of_rivals_apart(worker):
    one = seen_by_viewer(Secrets(), also_before=True)
    assert_same(one, seen_by_viewer(OTHER))
    assert "£500" in one["licences granted", ("bidder:results", 0)]


@pytest.mark.parametrize(("disclosure", "shows"), [("aggregate", True), ("excess", False), ("prices-only", False)])
def test_total_demand_shows_only_where_the_award_discloses_it(worker, disclosure, shows):
    seen = []
    for secrets in (Secrets(), Secrets(extra_lots=1)):
        table = next(table for moment, table in tour(secrets, disclosure=disclosure) if moment == "between rounds")
        table.open()
        answers = everything(Visitor(table.users[VIEWER]), table, ("bidder", "public"))
        seen.append({key: IDS.sub("", text) for key, text in answers.items()})
    assert (seen[0] != seen[1]) == shows


def test_officials_see_a_sealed_bid_only_after_its_round(worker):
    secrets, found = Secrets(), {}
    for moment, table in tour(secrets):
        amount = secrets.amount + (moment in ("assignment round", "published"))
        if moment in ("outcome awaiting approval", "published") or moment in found:
            regulator = table.users["Regulator"]
            visitors = {
                "auctioneer": Visitor(table.auctioneer),
                "regulator": Visitor(regulator),
                "token": Visitor.with_token(regulator, table.auction),
            }
            pages = {who: str(everything(visitor, table, (who,))) for who, visitor in visitors.items()}
            found[moment] = [who for who, text in pages.items() if str(amount) in text or f"{amount:,}" in text]
        elif moment in ("supplementary round", "assignment round"):
            found[moment] = None
    assert found == {
        "supplementary round": [],
        "outcome awaiting approval": ["auctioneer", "regulator", "token"],
        "assignment round": [],
        "published": ["auctioneer", "regulator", "token"],
    }
