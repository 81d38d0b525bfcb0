"""One small auction, told in steps between which a test can break something.

The scheduler opens and closes its rounds and approves its outcomes, so nobody's hand can mend it on the way.
"""

from assignment.models import Licence
from assignment.queries import options_of
from assignment.services.bids import place_assignment_bids
from auction.models import Stage
from auction.rules.timetable import Timetable
from auction.services.auctions import set_timetable
from bidding.models import Bid, RoundState
from bidding.rules.caps import PackageBid
from bidding.services.supplementary import place_supplementary_bids
from tests.auctions import Table, two_categories
from tests.frontend.verifier.database import assert_verifies
from tests.servers import wait_for
from tests.visitors import Visitor

CLOCK_BIDS = {
    1: {"X": {"A": 2}, "Y": {"A": 1, "B": 1}, "Z": {"B": 2}},
    2: {"X": {"A": 1}, "Y": {"A": 1, "B": 1}, "Z": {"B": 1}},
}
LISTS = {
    "X": [({"A": 1}, 200), ({"A": 2}, 310)],
    "Y": [({"A": 1, "B": 1}, 400)],
    "Z": [({"B": 1}, 90), ({"B": 2}, 145)],
}
FIRST_BLOCKS = {"X": 30, "Y": 20, "Z": 10}

# Y keeps out X's second A (110) and Z's second B (55); the others pay their reserves. X outbids Y's 20 for the
# first block of A, and Y outbids Z's 10 for the first of B.
LICENCES = {
    "X": ([("A", 0, 1)], 100, 20),
    "Y": ([("A", 1, 2), ("B", 0, 1)], 165, 10),
    "Z": ([("B", 1, 2)], 50, 0),
}


class Story:
    def __init__(self, url, **visiting):
        self.table = table = Table.started(two_categories(), dict.fromkeys("XYZ", 4), seed="story")
        timetable = Timetable(break_seconds=0, close_early=True, autopilot=True)
        set_timetable(table.auctioneer, table.auction, timetable, reason="Unattended")
        self.visitors = {name: Visitor(url, user, table.auction, **visiting) for name, user in table.users.items()}
        self.acknowledged = {}

    def round(self, number):
        """Wait for the round to open."""
        rounds = self.table.auction.rounds.filter(number=number, state=RoundState.OPEN)
        return wait_for(rounds.first, what=f"round {number}")

    def check(self, number, name):
        """Go as far as the confirmation page."""
        self.round(number)
        return self.visitors[name].check(CLOCK_BIDS[number][name])

    def confirm(self, number, name, form):
        self.acknowledged[self.visitors[name].confirm(form)] = (number, name, CLOCK_BIDS[number][name])

    def bid(self, number, names="XYZ"):
        for name in names:
            self.confirm(number, name, self.check(number, name))

    def supplementary_round(self):
        round_ = self.round(3)
        for name, rows in LISTS.items():
            bids = [PackageBid(self.table.package(counts), amount) for counts, amount in rows]
            place_supplementary_bids(self.table.users[name], round_, bids)

    def assignment_round(self):
        round_ = self.round(4)
        for name, amount in FIRST_BLOCKS.items():
            bids = {band: {min(options): amount} for band, options in options_of(self.table.bidders[name]).items()}
            place_assignment_bids(self.table.users[name], round_, bids)

    def assert_ends_well(self):
        table = self.table
        wait_for(lambda: table.refresh().auction.stage == Stage.COMPLETE, what="the licences")
        stored = Bid.objects.filter(round__auction=table.auction, round__kind="clock")
        assert {str(b.pk): (b.round.number, b.bidder.name, b.content["package"]) for b in stored} == self.acknowledged
        assert len(table.log("bid.confirmed")) == 12
        assert [len(table.log(kind)) for kind in ("round.closed", "outcome.solved", "job.failed")] == [4, 2, 0]
        assert licences(table.auction) == LICENCES
        assert_verifies(table.auction)


def licences(auction):
    return {
        licence.bidder.name: ([tuple(run) for run in licence.runs], licence.base_price, licence.additional_price)
        for licence in Licence.objects.filter(bidder__auction=auction)
    }
