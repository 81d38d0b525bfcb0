"""Auctions from the first round to licences, through the services and a real worker."""

import pytest

from assignment.queries import options_of, settlements
from assignment.rules import FaultyAssignmentBids
from assignment.services.approval import approve_outcome
from assignment.services.bids import place_assignment_bids
from auction.errors import NotAllowed, WrongTime
from auction.models import Stage
from auction.rules.signatures import seed_hash
from auction.services.acts import SYSTEM
from auction.services.auctions import publish
from auction.services.deposits import record_refund
from bidding.models import RoundKind
from bidding.services.bids import MayNotBid
from bidding.services.powers import exclude_bidder, void_round
from frontend.scheduler import sweep
from tests.auctions import Table, two_categories
from wdp_core.spectrum import Run

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("worker")]

FOUR_BLOCKS = """
name = "Four blocks"
currency = "GBP"
[[category]]
id = "A"
supply = 4
reserve = 100
points = 1
"""


def blocks(first, last):
    return (Run("A", first - 1, last),)


def balances(table):
    return {s.bidder.name: (s.price, s.to_pay, s.to_refund) for s in settlements(table.auction)}


def prices(outcome):
    return {w["bidder"]: (w["package"], w["vickrey_price"], w["base_price"]) for w in outcome.data["winners"]}


@pytest.fixture
def assigning():
    """X has won two of four blocks and Y one."""
    table = Table.started(FOUR_BLOCKS, {"X": 2, "Y": 500, "Z": 1})
    table.clock_round(X={"A": 2}, Y={"A": 1})
    table.supplementary_round()
    table.approve()
    return table


def bid_as_in_the_rulebook(table):
    round_ = table.open()
    place_assignment_bids(table.users["X"], round_, {"A": {blocks(1, 2): 100}})
    place_assignment_bids(table.users["Y"], round_, {"A": {blocks(1, 1): 60, blocks(4, 4): 20}})
    table.close()


def test_the_rulebooks_assignment_example_ends_in_licences_and_balances(assigning):
    table = assigning
    assert options_of(table.bidders["X"]) == {"A": (blocks(1, 2), blocks(2, 3), blocks(3, 4))}
    assert options_of(table.bidders["Y"]) == {"A": (blocks(1, 1), blocks(2, 2), blocks(3, 3), blocks(4, 4))}
    bid_as_in_the_rulebook(table)
    table.solved()
    assert table.auction.revealed_seed is None
    with pytest.raises(WrongTime):
        publish(table.auctioneer, table.auction, reason="Too soon")
    table.approve()

    x, y = table.bidders["X"].licence, table.bidders["Y"].licence
    assert (x.runs, x.base_price, x.additional_price) == (blocks(1, 2), 200, 40)
    assert (y.runs, y.base_price, y.additional_price) == (blocks(4, 4), 100, 0)
    assert balances(table) == {"X": (240, 238, 0), "Y": (100, 0, 400), "Z": (0, 0, 1)}
    assert seed_hash(table.auction.revealed_seed) == table.auction.seed_hash
    record_refund(table.auctioneer, table.bidders["Y"], 400, reference="Balance")
    assert balances(table)["Y"] == (100, 0, 0)
    assert publish(table.auctioneer, table.auction, reason="As announced").published_at
    with pytest.raises(WrongTime):
        void_round(table.auctioneer, table.round, reason="Too late")


def test_assignment_bids_are_for_a_winners_own_options(assigning):
    round_ = assigning.open()
    with pytest.raises(FaultyAssignmentBids) as refused:
        place_assignment_bids(assigning.users["X"], round_, {"A": {blocks(1, 1): 5, blocks(1, 2): -1}})
    assert [fault.place for fault in refused.value.faults] == ["A", "A, blocks 1–2"]
    with pytest.raises(MayNotBid, match="no choice"):
        place_assignment_bids(assigning.users["Z"], round_, {})


def test_voiding_the_assignment_round_keeps_the_principal_outcome(assigning):
    bid_as_in_the_rulebook(assigning)
    first = assigning.solved()
    void_round(assigning.auctioneer, assigning.round, reason="A fault")
    with pytest.raises(WrongTime, match="void"):
        approve_outcome(assigning.auctioneer, first, reason="Stale page")
    assert assigning.solved().kind == "principal"
    bid_as_in_the_rulebook(assigning)
    assert assigning.solved().data == first.data


def test_striking_out_a_winners_bids_solves_again(assigning):
    exclude_bidder(assigning.auctioneer, assigning.bidders["X"], bids_stand=False, reason="Collusion")
    assert prices(assigning.solved()) == {"Y": ({"A": 1}, 0, 100)}
    assigning.approve()
    assert options_of(assigning.bidders["X"]) == {}
    assert options_of(assigning.bidders["Y"]) == {"A": (blocks(1, 1), blocks(4, 4))}


def test_an_excluded_bidder_whose_bids_stand_still_wins():
    table = Table.started(FOUR_BLOCKS, {"X": 4})
    table.clock_round(X={"A": 4})
    exclude_bidder(table.auctioneer, table.bidders["X"], bids_stand=True, reason="Misconduct")
    table.supplementary_round()
    assert prices(table.solved()) == {"X": ({"A": 4}, 0, 400)}


def test_one_winner_of_a_whole_band_is_assigned_without_a_round():
    table = Table.started(FOUR_BLOCKS, {"X": 4})
    table.clock_round(X={"A": 4})
    table.supplementary_round()
    with pytest.raises(NotAllowed):
        approve_outcome(SYSTEM, table.solved(), reason="Nobody looked")
    table.approve()
    table.approve()
    assert not table.auction.rounds.filter(kind=RoundKind.ASSIGNMENT).exists()
    assert table.bidders["X"].licence.runs == blocks(1, 4)


def test_an_auction_without_bidders_ends_with_no_licences():
    table = Table.started(FOUR_BLOCKS, {})
    for _ in ("clock", "supplementary"):
        table.open()
        sweep()
    assert table.approve().data["winners"] == []
    table.approve()
    assert (table.auction.stage, table.log("licences.granted")) == (Stage.COMPLETE, [{"licences": []}])


def test_when_everyone_leaves_at_once_earlier_bids_and_supplementary_ones_decide():
    table = Table.started(two_categories(), {"X": 4, "Y": 4})
    table.clock_round(X={"A": 2}, Y={"A": 2})
    table.clock_round()
    table.supplementary_round(X=[({"A": 2}, 220)], Y=[({"A": 2}, 210)])
    assert prices(table.solved()) == {"X": ({"A": 2}, 210, 210)}
