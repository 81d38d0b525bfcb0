"""Putting robots in a mock auction's empty seats."""

from collections.abc import Iterable
from itertools import chain, count, islice

from auction.award import Award
from auction.errors import Refusal
from auction.models import Auction, Bidder, BidderStatus, User
from auction.services.registration import add_robot
from wdp_core.feasibility import most_lots
from wdp_core.problem import MAX_AMOUNT, MAX_BIDDERS
from wdp_core.spectrum import Money


def fill_seats(actor: User, auction: Auction, *, seats: int, seed: int = 0, names: Iterable[str] = ()) -> list[Bidder]:
    """Add robots until `seats` bidders are qualified. They take `names` first, then numbers."""
    if seats > MAX_BIDDERS:
        raise Refusal(f"An auction can have at most {MAX_BIDDERS:,} bidders.", field="seats")
    taken = {name.casefold() for name in auction.bidders.values_list("name", flat=True)}
    empty = max(0, seats - auction.bidders.filter(status=BidderStatus.QUALIFIED).count())
    numbered = (f"Robot {number:0{len(str(seats))}}" for number in count(1))
    free = (name for name in chain(names, numbered) if name.casefold() not in taken)
    deposit = full_deposit(auction.award)
    return [add_robot(actor, auction, name, seed=seed % 2**63, deposit=deposit) for name in islice(free, empty)]


def full_deposit(award: Award) -> Money:
    """The deposit that buys all the eligibility that a bidder could use."""
    points = award.rules.max_points or max(1, award.points_of(most_lots(award.spectrum)))
    return min(points * award.rules.deposit_per_point, MAX_AMOUNT)
