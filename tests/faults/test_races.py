"""Each race is forced in its worst order, on two real sessions. A control shows that it is lost without the locks."""

import contextlib
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import IntegrityError, connection

from auction import clock
from auction.models import Auction, Job, Role
from auction.services import acts, job_parts
from bidding.models import Bid, RoundState
from bidding.services import bids, rounds, sweep
from bidding.services.bids import AlreadyBid, TooLate
from bidding.services.clock import place_clock_bid
from tests.auctions import MOMENT, Table, two_categories
from tests.faults.traps import waiting_for_locks
from tests.frontend.verifier.database import assert_verifies
from tests.servers import wait_for

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def table():
    return Table.started(two_categories(extensions=0), {"X": 4, "Y": 4})


@pytest.fixture(params=[True, False], ids=["locked", "control"])
def locked(request, monkeypatch):
    @contextlib.contextmanager
    def always_claimed(*what):
        yield True

    if not request.param:
        monkeypatch.setattr(acts, "_pass_gate", lambda auction_id, exclusive: clock.now())
        monkeypatch.setattr(acts, "_lock_bidder", lambda bidder_id: None)
        monkeypatch.setattr(acts, "_lock_auction", lambda auction_id: Auction.objects.get(pk=auction_id))
        monkeypatch.setattr(job_parts, "claim", always_claimed)
    return request.param


@pytest.fixture
def race(monkeypatch):
    def run(first, second, *, after):
        """Stop `first` just after its check. Let `second` go as far as it can, then let both finish."""
        checked, go_on, check = threading.Event(), threading.Event(), getattr(*after)

        def check_then_stop(*args, **options):
            result = check(*args, **options)
            if not checked.is_set():
                checked.set()
                assert go_on.wait(30)
            return result

        monkeypatch.setattr(*after, check_then_stop)
        with ThreadPoolExecutor(2) as pool:
            one = pool.submit(_attempt, first)
            assert checked.wait(30), one.result()
            other = pool.submit(_attempt, second)
            wait_for(lambda: other.done() or waiting_for_locks())
            go_on.set()
        return one.result(), other.result()

    return run


def _attempt(move):
    try:
        return move()
    except Exception as error:
        return error
    finally:
        connection.close()


def _bidding(table, user, counts):
    round_, package = table.round, table.package(counts)
    return lambda: place_clock_bid(user, round_, package)


def _at_the_deadline(round_):
    def advance():
        time.sleep(max(0, (round_.deadline - clock.now()).total_seconds()) + 0.01)
        sweep.advance_round(round_)

    return advance


def test_a_bid_just_in_time_is_counted_by_the_close(table, race, locked):
    round_ = table.open(timedelta(seconds=1.5))
    bid, _ = race(_bidding(table, table.users["X"], {"A": 2}), _at_the_deadline(round_), after=(bids, "_admit"))
    round_.refresh_from_db()
    assert bid.receipt
    assert round_.state == RoundState.CLOSED
    # The control is the worst outcome there is: a receipt for a bid that did not count.
    assert round_.demand == ([2, 0] if locked else [0, 0])


def test_a_bid_just_too_late_is_refused_while_the_close_is_under_way(table, race):
    round_ = table.open(MOMENT)
    _, refusal = race(_at_the_deadline(round_), _bidding(table, table.users["X"], {"A": 2}), after=(sweep, "end_round"))
    assert isinstance(refusal, TooLate)
    assert not Bid.objects.exists()
    assert [entry["code"] for entry in table.log("bid.refused")] == ["too-late"]


def test_two_users_of_one_bidder_make_one_bid(table, race, locked):
    colleague = table.add_user(Role.BIDDER, "X")
    table.open()
    first, second = race(
        _bidding(table, table.users["X"], {"A": 2}), _bidding(table, colleague, {"B": 1}), after=(bids, "_admit")
    )
    if locked:
        assert isinstance(second, AlreadyBid)
        assert list(Bid.objects.all()) == [first]
        assert len(table.log("bid.confirmed")) == 1
    else:
        assert isinstance(first, IntegrityError)  # both passed the check; only the table's constraint was left


def test_a_bid_that_is_slow_to_check_does_not_hold_up_a_rival(table, race):
    table.open()
    slow, quick = race(
        _bidding(table, table.users["X"], {"A": 2}), _bidding(table, table.users["Y"], {"B": 1}), after=(bids, "_admit")
    )
    assert [entry["id"] for entry in table.log("bid.confirmed")] == [str(quick.pk), str(slow.pk)]
    table.close()
    assert_verifies(table.auction, receipts=[slow.receipt, quick.receipt])


def test_two_rivals_extend_the_chain_in_turn(table, race, locked):
    table.open()
    first, _ = race(
        _bidding(table, table.users["X"], {"A": 2}),
        _bidding(table, table.users["Y"], {"B": 1}),
        after=(acts, "canonical_json"),
    )
    if locked:
        assert table.close().demand == [2, 1]
        assert_verifies(table.auction)
    else:
        assert isinstance(first, IntegrityError)


def test_a_double_click_gets_the_same_receipt_twice(table, race, locked):
    table.open()
    click = _bidding(table, table.users["X"], {"A": 2})
    first, second = race(click, click, after=(bids, "_admit"))
    if locked:
        assert first.receipt == second.receipt
        assert (len(table.log("bid.confirmed")), table.log("bid.refused")) == (1, [])
    else:
        assert isinstance(first, IntegrityError)


@pytest.mark.parametrize("closers", ["officials", "schedulers"])
def test_two_closing_at_once_close_once(table, race, locked, closers):
    deputy, round_ = table.add_user(Role.AUCTIONEER), table.open()
    table.bid("X", {"A": 2})
    table.bid("Y", {"A": 1})
    if closers == "officials":
        first, _ = race(
            lambda: rounds.close_round(table.auctioneer, round_, reason="All in"),
            lambda: rounds.close_round(deputy, round_, reason="All in"),
            after=(rounds, "clean_reason"),
        )
    else:
        close = _at_the_deadline(rounds.move_deadline(table.auctioneer, round_, clock.now(), reason="All in"))
        first, _ = race(close, close, after=(sweep, "is_due"))
    if locked:
        assert not isinstance(first, Exception)
        assert len(table.log("round.closed")) == 1
        assert list(table.auction.rounds.values_list("number", "prices")) == [(1, [100, 50]), (2, [110, 50])]
    else:
        assert isinstance(first, IntegrityError)


def test_a_task_delivered_twice_computes_once(table, race, locked):
    job = Job.objects.create(auction=table.auction, task="solve", created_at=clock.now(), touched_at=clock.now())
    runs = []

    class Engine:
        @staticmethod
        def solve(settings):
            runs.append(settings)
            return {"total": 7}

    def deliver():
        return job_parts.compute_part(job, "winners", "Solving", Engine.solve)

    first, _ = race(deliver, deliver, after=(Engine, "solve"))
    assert first == deliver() == {"total": 7}
    assert len(runs) == (1 if locked else 2)


def test_a_job_finished_twice_is_recorded_once(table, race):
    job = Job.objects.create(auction=table.auction, task="solve", created_at=clock.now(), touched_at=clock.now())
    recorded = []

    class Outcomes:
        record = recorded.append

    def finish():
        job_parts.finish_job(job, Outcomes.record)

    assert race(finish, finish, after=(Outcomes, "record")) == (None, None)
    assert len(recorded) == len(table.log("job.done")) == 1
