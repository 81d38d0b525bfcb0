"""One auction from registration to publication, stopping wherever its pages are worth a look."""

from dataclasses import dataclass
from datetime import timedelta

from assignment.queries import options_of
from assignment.services.bids import place_assignment_bids
from auction.models import Role
from auction.services import auctions, deposits, members, notices, registration, tokens, verifications
from bidding.rules.caps import PackageBid
from bidding.rules.content import clock_content
from bidding.services.proxies import approve_proxy_bid, enter_proxy_bid
from bidding.services.start import start_auction
from bidding.services.supplementary import place_supplementary_bids, save_draft
from tests.auctions import Table, new_user, two_categories

VIEWER = "Bidder A"


@dataclass(frozen=True)
class Secrets:
    """All that the viewer must not learn. None of it changes total demand, or what the viewer wins and pays."""

    winner: str = "Bidder B"
    loser: str = "Bidder C"
    deposit: int = 7_310_001
    amount: int = 7_320_002
    extra_applicants: int = 0
    extra_lots: int = 0
    """Lots of B that the loser wants in round 1. They cause no excess, but do change total demand."""


def tour(secrets, *, disclosure="aggregate"):
    """Yield (moment, table). A moment comes twice if only rivals have acted in between."""
    winner, loser = secrets.winner, secrets.loser
    paid = {VIEWER: 1_000, winner: secrets.deposit, loser: secrets.deposit // 2}
    table = Table.registered(two_categories(disclosure=disclosure), paid, mock=False)
    auctioneer, second = table.auctioneer, table.add_user(Role.AUCTIONEER)
    table.users |= {"Auctioneer": auctioneer, "Regulator": table.add_user(Role.REGULATOR)}
    for regulator in (table.users["Regulator"], table.add_user(Role.REGULATOR)):
        made, _ = tokens.create_token(regulator, table.auction, "Audit", life=timedelta(days=1))
        verifications.request_verification(made.membership, table.auction.heads.last(), independent=False)
    notices.announce(auctioneer, table.auction, "Round 1 is on Monday.")
    for name, bidder in table.bidders.items():
        members.invite(table.users[name], table.auction, "colleague@example.org", Role.BIDDER, bidder=bidder)
    yield "registration", table
    for _ in range(secrets.extra_applicants):
        namesake = registration.apply(new_user(), table.auction, VIEWER, associates=[VIEWER, winner])
        registration.reject(auctioneer, namesake, reason="The name is taken")
        notices.send_message(auctioneer, table.bidders[loser], "Please call us.")
    notices.send_message(table.users[winner], table.bidders[winner], f"This is {winner}.")
    yield "registration", table

    start_auction(auctioneer, table.auction, reason="Ready")
    round_ = table.refresh().open()
    yield "round 1", table
    table.bid(winner, {"A": 1, "B": 1})
    package = table.package({"A": 1, "B": secrets.extra_lots})
    content = clock_content(table.auction.award, round_.price_vector, package)
    proxy = enter_proxy_bid(auctioneer, round_, table.bidders[loser], content, reason="Its systems failed")
    yield "round 1", table
    approve_proxy_bid(second, proxy, reason="Confirmed by telephone")
    table.bid(VIEWER, {"A": 1})
    table.close()
    yield "between rounds", table
    table.open()
    table.bid(VIEWER, {"A": 1})
    yield "round 2", table
    table.bid(winner, {"A": 1, "B": 1})
    table.bid(loser, {})
    yield "round 2", table
    table.close()

    round_ = table.open()
    yield "supplementary round", table
    rows = [PackageBid(table.package({"A": 1, "B": 1}), secrets.amount)]
    save_draft(table.users[winner], round_, rows, revision=0)
    place_supplementary_bids(table.users[winner], round_, rows)
    place_supplementary_bids(table.users[loser], round_, [])
    yield "supplementary round", table
    place_supplementary_bids(table.users[VIEWER], round_, [PackageBid(table.package({"A": 1}), 500)])
    table.close()
    table.solved()
    yield "outcome awaiting approval", table
    table.approve()

    round_ = table.open()
    yield "assignment round", table
    option = options_of(table.bidders[winner])["B"][secrets.amount % 2]
    place_assignment_bids(table.users[winner], round_, {"B": {option: secrets.amount + 1}})
    yield "assignment round", table
    place_assignment_bids(table.users[VIEWER], round_, {"A": {options_of(table.bidders[VIEWER])["A"][0]: 9}})
    table.close()
    table.approve()
    yield "licences granted", table
    deposits.record_refund(auctioneer, table.bidders[loser], secrets.deposit // 2, reference="Refund")
    yield "licences granted", table
    auctions.publish(auctioneer, table.auction, reason="The award is complete")
    yield "published", table.refresh()
