import pytest

from auction.errors import NotAllowed, Refusal, WrongTime
from auction.models import Role
from auction.services import registration
from auction.services.auctions import create_auction, replace_award
from auction.services.deposits import deposit_of, record_deposit, record_refund
from auction.services.members import revoke_membership
from bidding.services.clock import place_clock_bid
from bidding.services.start import NotReady, checklist, start_auction
from tests.auctions import Table, new_user, two_categories

pytestmark = pytest.mark.django_db


def test_deposits_set_eligibility_rounded_down_and_capped():
    table = Table.registered(two_categories(deposit_per_point=100, max_points=5), {"X": 250, "Y": 10_000})
    record_deposit(table.auctioneer, table.bidders["X"], 199, reference="Top-up")
    record_refund(table.auctioneer, table.bidders["X"], 50, reference="Overpaid")
    start_auction(table.auctioneer, table.auction, reason="Ready")
    assert [bidder.initial_eligibility for bidder in table.refresh().bidders.values()] == [3, 5]


@pytest.mark.parametrize(
    ("service", "amount", "reference", "words"),
    [
        (record_deposit, 5, "Initial deposit", "already in the ledger"),
        (record_deposit, 0, "New", "more than zero"),
        (record_deposit, 1.5, "New", "whole number"),
        (record_deposit, 10**15, "New", "cannot pass"),
        (record_refund, 5, "New", "only £4"),
        (record_deposit, 5, "Nul\0", r"U\+0000"),
    ],
)
def test_a_bad_ledger_line_changes_nothing(service, amount, reference, words):
    table = Table.registered(two_categories(), {"X": 4})
    with pytest.raises(Refusal, match=words):
        service(table.auctioneer, table.bidders["X"], amount, reference=reference)
    assert deposit_of(table.bidders["X"]) == 4


def test_overlapping_associates_are_flagged_until_one_withdraws():
    table = Table.registered(two_categories(), {"Parent plc": 4})
    user = new_user()
    bidder = registration.apply(user, table.auction, "Child", associates=["PARENT P.L.C.", "Other"])
    assert [overlap.applicants for overlap in registration.overlaps(table.auction)] == [("Child", "Parent plc")]
    registration.withdraw(user, bidder, reason="Second thoughts")
    assert registration.overlaps(table.auction) == []


def test_changing_associates_needs_qualifying_again():
    table = Table.registered(two_categories(), {"X": 4})
    assert registration.amend_associates(table.users["X"], table.bidders["X"], ["New owner"]).status == "applied"


def test_applying_does_not_reveal_that_a_name_is_taken():
    table = Table.registered(two_categories(), {"X": 4})
    twin = registration.apply(new_user(), table.auction, "x")
    with pytest.raises(Refusal, match="already called"):
        registration.qualify(table.auctioneer, twin, reason="In order")
    assert registration.qualify(table.auctioneer, twin, reason="In order", name="X North").name == "X North"


def test_the_checklist_lists_all_that_blocks_round_one():
    award = two_categories(deposit_per_point=10).replace("reserve = 50", 'reserved_for = ["Entrant"]')
    table = Table.registered(award, {"Poor": 9}, mock=False)
    registration.apply(new_user(), table.auction, "Undecided")
    with pytest.raises(NotReady) as refused:
        start_auction(table.auctioneer, table.auction, reason="Ready")
    assert [fault.cause for fault in refused.value.faults] == [
        "B has no reserve.",
        "Undecided is neither qualified nor rejected.",
        "Poor has deposited £9; one point needs £10.",
    ]
    assert any("Entrant" in problem for check in checklist(table.auction) for problem in check.problems)


@pytest.mark.parametrize(("width", "warned"), [(20, False), (21, True)])
def test_the_checklist_warns_of_a_category_with_too_many_scattered_lots(width, warned):
    award = f"""
    band = [{{ id = "b", from_mhz = 100, to_mhz = {100 + width} }}]
    category = [{{ id = "A", band = "b", lot_mhz = 1, contiguous = false }}]
    """
    checks = checklist(Table.registered(award, {}).auction)
    assert any("too many options" in problem for check in checks for problem in check.problems) == warned


@pytest.mark.parametrize(("packages", "warned"), [(4_000, False), (250_000, True)])
def test_the_checklist_warns_of_lists_that_together_could_be_too_long_to_solve(packages, warned):
    checks = checklist(Table.registered(two_categories(max_packages=packages), {"X": 4, "Y": 4}).auction)
    assert any("Lower max_packages" in problem for check in checks for problem in check.problems) == warned


def test_the_award_and_the_bidders_freeze():
    table = Table.started(two_categories(), {"X": 4})
    bidder = table.bidders["X"]
    for move in (
        lambda: replace_award(table.auctioneer, table.auction, two_categories(extensions=0)),
        lambda: registration.apply(new_user(), table.auction, "Late"),
        lambda: registration.withdraw(table.users["X"], bidder, reason="No"),
        lambda: registration.reject(table.auctioneer, bidder, reason="No"),
        lambda: record_refund(table.auctioneer, bidder, 1, reference="Early"),
        lambda: start_auction(table.auctioneer, table.auction, reason="Again"),
    ):
        with pytest.raises(WrongTime):
            move()


def test_roles_are_for_one_auction_and_one_bidder():
    table, other = (Table.registered(two_categories(), {"X": 4, "Y": 4}, mock=False) for _ in range(2))
    for move in (
        lambda: create_auction(table.users["X"], two_categories()),
        lambda: registration.qualify(table.users["X"], table.bidders["X"], reason="Mine"),
        lambda: registration.withdraw(table.users["X"], table.bidders["Y"], reason="A rival"),
        lambda: registration.reject(other.auctioneer, table.bidders["X"], reason="Another auction"),
        lambda: registration.reject(table.add_user(Role.REGULATOR), table.bidders["X"], reason="Only reads"),
        lambda: registration.add_robot(table.auctioneer, table.auction, "Robot", seed=1, deposit=4),
    ):
        with pytest.raises(NotAllowed):
            move()


def test_a_removed_user_cannot_bid_but_a_colleague_can():
    table = Table.started(two_categories(), {"X": 4})
    colleague = table.add_user(Role.BIDDER, "X")
    revoke_membership(table.auctioneer, table.users["X"].memberships.get(), reason="Left the firm")
    round_ = table.open()
    with pytest.raises(NotAllowed):
        table.bid("X", {"A": 1})
    assert place_clock_bid(colleague, round_, (1, 0)).bidder == table.bidders["X"]
