"""An auction in which everything happens, so that its log has every kind of entry."""

import time
from datetime import timedelta

import pytest
from django.db import transaction

from assignment.queries import options_of
from assignment.services.bids import place_assignment_bids
from auction import clock
from auction.errors import Refusal
from auction.models import Pulse, Role
from auction.rules.timetable import Timetable
from auction.services import auctions, deposits, jobs, members, notices, readings, registration, tokens
from auction.services.job_parts import compute_part
from bidding.rules.caps import PackageBid
from bidding.rules.content import clock_content
from bidding.services import powers, proxies, rounds
from bidding.services.clock import end_clock, place_clock_bid, set_prices
from bidding.services.start import start_auction
from bidding.services.supplementary import place_supplementary_bids, save_draft
from frontend.scheduler import sweep
from tests.auctions import HOUR, MOMENT, Table, new_user, two_categories
from wdp_core.errors import EngineError

DEPOSITS = {"X": 4, "Y": 4, "Z": 4, "Cheat": 900, "Debtor": 4}


def eventful_auction():
    """X and Y each win one A, and together must pay what Z offered for both."""
    table = Table.registered(two_categories(), DEPOSITS, mock=False)
    second = table.add_user(Role.AUCTIONEER)
    _registration(table)
    _round_with_a_proxy_and_extensions(table, second)
    _rounds_with_outages(table)
    _deposit_call_and_exclusion(table)
    _supplementary_round(table)
    _assignment(table)
    return table.refresh()


def _registration(table):
    official, auction = table.auctioneer, table.auction
    auctions.replace_award(official, auction, two_categories(extensions=3))
    regulator = table.add_user(Role.REGULATOR)
    token, _ = tokens.create_token(regulator, auction, "Nightly check", life=HOUR)
    readings.note_read(token.membership, "log", token=token, per_minute=1)
    tokens.revoke_token(regulator, token)
    members.revoke_membership(official, token.membership, reason="Moved to another post")
    link = members.invite(table.users["X"], auction, "colleague@example.org", Role.BIDDER, bidder=table.bidders["X"])
    members.revoke_invitation(table.users["X"], members.open_invitation(link))
    registration.amend_associates(table.users["Y"], table.bidders["Y"], ["Y Holdings"])
    registration.qualify(official, table.bidders["Y"], reason="Still in order")
    registration.reject(official, registration.apply(new_user(), auction, "Shell"), reason="No accounts")
    user = new_user()
    registration.withdraw(user, registration.apply(user, auction, "Waverer"), reason="Changed our mind")
    notices.announce(official, auction, "Round 1 is at noon.", public=True)
    notices.send_message(table.users["Z"], table.bidders["Z"], "Which noon?")
    start_auction(official, auction, reason="Ready")
    table.refresh()


def _round_with_a_proxy_and_extensions(table, second):
    official, award = table.auctioneer, table.auction.award
    auctions.set_timetable(official, table.auction, Timetable(break_seconds=0), reason="Unattended")
    sweep()
    auctions.set_timetable(official, table.auction, None, reason="By hand")
    rounds.move_deadline(official, table.round, clock.now() + HOUR, reason="More time")
    with pytest.raises(Refusal):
        table.bid("X", {"A": 2, "B": 1})
    table.bid("X", {"A": 2})
    with pytest.raises(Refusal):
        table.bid("X", {"A": 1})
    round_ = rounds.pause_round(official, table.round, reason="A fault at Y")
    with pytest.raises(Refusal):
        table.bid("Z", {"A": 2})
    for counts in ({"B": 1}, {"A": 2}):
        content = clock_content(award, round_.price_vector, table.package(counts))
        proxy = proxies.enter_proxy_bid(official, round_, table.bidders["Y"], content, reason="By telephone")
        (proxies.approve_proxy_bid if "A" in counts else proxies.decline_proxy_bid)(second, proxy, reason="Called back")
    rounds.resume_round(official, round_, reason="Mended")
    for name in ("Z", "Cheat", "Debtor"):
        table.bid(name, {"A": 2})
    table.close()

    round_ = table.open(MOMENT)
    time.sleep(MOMENT.total_seconds())
    table.bid("X", {"A": 1})  # before the scheduler has noticed the deadline
    table.expire()
    powers.restore_extension(official, table.bidders["Y"], reason="Our fault")
    for name in ("Y", "Z", "Cheat", "Debtor"):
        table.bid(name, {"A": 2})
    sweep()
    with pytest.raises(Refusal):
        place_clock_bid(table.users["X"], powers.void_round(official, round_, reason="A leak"), table.package({}))


def _rounds_with_outages(table):
    table.open(MOMENT)
    long_ago = clock.now() - HOUR
    Pulse.objects.create(service="scheduler", seen_at=long_ago, up_since=long_ago)
    held = table.expire()
    Pulse.objects.all().delete()
    rounds.close_round(table.auctioneer, held, reason="The deadline stands")
    for name in DEPOSITS:
        table.bid(name, {"A": 2})
    sweep()
    set_prices(table.auctioneer, table.round, table.package({"A": 150, "B": 50}), reason="Faster")


def _deposit_call_and_exclusion(table):
    official, due_at = table.auctioneer, clock.now() + timedelta(seconds=2)
    powers.call_deposits(official, table.auction, percent=50, due_at=due_at, reason="Bids have risen")
    powers.withdraw_deposit_call(official, table.bidders["X"], reason="Its bank has confirmed the payment")
    for name in "XYZ":
        deposits.record_deposit(official, table.bidders[name], 500, reference="Call 1")
    table.open()
    for name, lots in {"X": 1, "Y": 1, "Z": 2, "Cheat": 2, "Debtor": 1}.items():
        table.bid(name, {"A": lots})
    powers.exclude_bidder(official, table.bidders["Cheat"], bids_stand=True, reason="Under inquiry")
    time.sleep(max(0, (due_at - clock.now()).total_seconds()))
    table.close()
    end_clock(official, table.round, reason="Little is left to learn")


def _supplementary_round(table):
    official, round_ = table.auctioneer, table.open()
    over_its_cap = [PackageBid(table.package({"A": 1}), 300), PackageBid(table.package({"A": 2}), 451)]
    save_draft(table.users["X"], round_, over_its_cap, revision=0)
    with pytest.raises(Refusal):
        place_supplementary_bids(table.users["X"], round_, over_its_cap)
    for name, lots, amount in (("X", 1, 300), ("Y", 1, 280), ("Z", 2, 501)):
        place_supplementary_bids(table.users[name], round_, [PackageBid(table.package({"A": lots}), amount)])
    with transaction.atomic():  # No worker sees the job until it has failed, been cancelled and been queued again.
        table.close()
        job = table.auction.jobs.last()
        compute_part(job, "trial", "Trying", _run_out_of_memory)
        jobs.retry_job(official, job, reason="More memory")
        jobs.cancel_job(official, job, reason="Wrong machine")
        jobs.retry_job(official, job, reason="Right machine")
    table.solved()
    powers.exclude_bidder(official, table.bidders["Cheat"], bids_stand=False, reason="Collusion")
    table.approve()


def _run_out_of_memory(_settings):
    raise EngineError("Out of memory.")


def _assignment(table):
    round_ = table.open()
    for name, amount in (("X", 30), ("Y", 12)):
        place_assignment_bids(table.users[name], round_, {"A": {options_of(table.bidders[name])["A"][0]: amount}})
    table.close()
    table.approve()
    auctions.publish(table.auctioneer, table.auction, reason="As announced")
    deposits.record_refund(table.auctioneer, table.bidders["Z"], 504, reference="Refund")
