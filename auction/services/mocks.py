"""Seating real people in a mock auction, without an application."""

from collections.abc import Iterable

from django.db import transaction

from auction.errors import NotAllowed
from auction.models import Auction, Bidder, BidderStatus, Role, Stage, User
from auction.rules.text import clean_name
from auction.services.acts import acting
from auction.services.deposits import enter_deposit
from auction.services.members import admit, invite
from auction.services.registration import qualify
from wdp_core.spectrum import Money


def invite_guest(actor: User, mock: Auction, name: str, email: str, *, deposit: Money) -> str:
    """Seat a qualified bidder with a practice deposit, and return the secret of its first user's invitation."""
    with transaction.atomic():
        return invite(actor, mock, email, Role.BIDDER, bidder=_seat(actor, mock, name, deposit, ()))


def copy_bidders(actor: User, mock: Auction, source: Auction, *, deposit: Money) -> list[Bidder]:
    """Seat the qualified bidders of another of the actor's auctions, with their users. Real deposits stay secret."""
    current = source.memberships.filter(revoked=False)
    if not current.filter(user=actor, role=Role.AUCTIONEER).exists():
        raise NotAllowed("Only an auctioneer of that auction can bring its bidders.")
    users = list(current.filter(role=Role.BIDDER).select_related("user"))
    with transaction.atomic():
        return [
            _seat(actor, mock, bidder.name, deposit, [m.user for m in users if m.bidder_id == bidder.pk])
            for bidder in source.bidders.filter(status=BidderStatus.QUALIFIED, robot_seed=None)
        ]


def _seat(actor: User, mock: Auction, name: str, deposit: Money, users: Iterable[User]) -> Bidder:
    with acting(actor, mock.pk, Role.AUCTIONEER) as act:
        if not act.auction.mock:
            raise NotAllowed("In a live auction every bidder applies for itself.")
        act.require_stage(Stage.REGISTRATION, message="The list of bidders was frozen when the auction started.")
        bidder = act.auction.bidders.create(name=clean_name(name), applied_at=act.now)
        act.log("bidder.applied", bidder=str(bidder.pk), name=bidder.name, associates=[], robot=False)
        for user in users:
            admit(act, user, Role.BIDDER, bidder)
        enter_deposit(act, bidder, deposit, "Practice deposit")
    return qualify(actor, bidder, reason="Guest of a mock auction")
