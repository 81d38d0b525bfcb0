"""Sets up auctions for tests, through the services."""

import time
import uuid
from dataclasses import dataclass
from datetime import timedelta

from assignment.services.approval import approve_outcome
from auction import clock
from auction.models import Auction, Bidder, Job, Role, User
from auction.services.auctions import create_auction
from auction.services.deposits import record_deposit
from auction.services.members import accept_invitation, invite
from auction.services.registration import apply, qualify
from bidding.queries import awaited_seats, latest_round
from bidding.rules.caps import PackageBid
from bidding.services.clock import place_clock_bid
from bidding.services.rounds import close_round, schedule_round
from bidding.services.start import start_auction
from bidding.services.supplementary import place_supplementary_bids
from frontend.scheduler import sweep
from tests.servers import wait_for

HOUR = timedelta(hours=1)
MOMENT = timedelta(seconds=0.3)


def two_categories(**rules):
    """Two lots of A at 2 points and two of B at 1. A deposit of n buys n points."""
    lines = "".join(f"{key} = {value!r}\n" for key, value in rules.items())
    return f"""
name = "Two categories"
currency = "GBP"
[rules]
{lines}
[[category]]
id = "A"
supply = 2
reserve = 100
points = 2
[[category]]
id = "B"
supply = 2
reserve = 50
points = 1
"""


def new_user(name="User", *, password=None, official=False):
    return User.objects.create_user(f"{uuid.uuid4().hex[:12]}@example.org", password, name=name, is_official=official)


@dataclass
class Table:
    """An auction and the people round it. `bidders` and `users` are by bidder name."""

    auction: Auction
    auctioneer: User
    bidders: dict[str, Bidder]
    users: dict[str, User]

    @classmethod
    def registered(cls, award_text, deposits, *, mock=True, seed=None, password=None):
        auctioneer = new_user("Auctioneer", password=password, official=True)
        table = cls(create_auction(auctioneer, award_text, mock=mock, seed=seed), auctioneer, {}, {})
        for name, deposit in deposits.items():
            table.users[name] = new_user(f"{name} user", password=password)
            bidder = apply(table.users[name], table.auction, name)
            record_deposit(auctioneer, bidder, deposit, reference="Initial deposit")
            table.bidders[name] = qualify(auctioneer, bidder, reason="In order")
        return table

    @classmethod
    def started(cls, award_text, deposits, **options):
        """Round 1 waits to be scheduled."""
        table = cls.registered(award_text, deposits, **options)
        start_auction(table.auctioneer, table.auction, reason="Ready")
        return table.refresh()

    def refresh(self):
        for row in (self.auction, *self.bidders.values()):
            row.refresh_from_db()
        return self

    def add_user(self, role, bidder=None, *, password=None):
        user = new_user(Role(role).label, password=password)
        token = invite(self.auctioneer, self.auction, user.email, role, bidder=self.bidders.get(bidder))
        accept_invitation(user, token)
        return user

    @property
    def round(self):
        return latest_round(self.auction)

    def package(self, counts):
        return self.auction.award.spectrum.vector(counts)

    def open(self, length=HOUR):
        return schedule_round(self.auctioneer, self.round, length=length, reason="Next round")

    def bid(self, name, counts):
        return place_clock_bid(self.users[name], self.round, self.package(counts))

    def close(self):
        closed = close_round(self.auctioneer, self.round, reason="Everyone has bid")
        self.refresh()
        return closed

    def expire(self):
        """Wait for the round's deadline, then sweep."""
        round_ = self.round
        time.sleep(max(0, (round_.deadline - clock.now()).total_seconds()) + 0.005)
        sweep()
        round_.refresh_from_db()
        self.refresh()
        return round_

    def clock_round(self, **bids):
        """A whole round. Bidders left out bid for nothing."""
        for seat in awaited_seats(self.open()):
            self.bid(seat.bidder.name, bids.get(seat.bidder.name, {}))
        return self.close()

    def supplementary_round(self, **lists):
        """Each list is of (counts, amount). Bidders left out confirm an empty one."""
        round_ = self.open()
        for seat in awaited_seats(round_):
            rows = [PackageBid(self.package(counts), amount) for counts, amount in lists.get(seat.bidder.name, ())]
            place_supplementary_bids(self.users[seat.bidder.name], round_, rows)
        return self.close()

    def solved(self):
        """Wait for the worker, and return the latest outcome."""
        wait_for(lambda: not self.auction.jobs.filter(state__in=Job.UNFINISHED).exists())
        assert not list(self.auction.jobs.filter(state="failed").values_list("error"))
        self.refresh()
        return self.auction.outcomes.filter(void=False).last()

    def approve(self):
        outcome = approve_outcome(self.auctioneer, self.solved(), reason="Checked")
        self.solved()
        return outcome

    def log(self, kind):
        return [entry.content["data"] for entry in self.auction.log.filter(kind=kind)]
