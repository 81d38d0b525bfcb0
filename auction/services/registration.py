"""Applications, qualification and withdrawal."""

import uuid
from collections.abc import Iterable

from auction.errors import NotAllowed, Refusal, WrongTime
from auction.models import Auction, Bidder, BidderStatus, Role, Stage, User
from auction.rules.registration import Overlap, overlapping_associates
from auction.rules.text import clean_name, clean_reason
from auction.services.acts import NO_ROLE, Act, Actor, acting
from auction.services.deposits import enter_deposit
from auction.services.members import admit
from wdp_core.problem import MAX_BIDDERS
from wdp_core.spectrum import Money

MAX_ASSOCIATES = 500
ROBOT_DOMAIN = "@robots.invalid"
IN_THE_RUNNING = (BidderStatus.APPLIED, BidderStatus.QUALIFIED)


def apply(actor: User, auction: Auction, organisation: str, *, associates: Iterable[str] = ()) -> Bidder:
    """Apply to bid, with the actor as the organisation's first authorised user."""
    with acting(actor, auction.pk, NO_ROLE, *Role.values) as act:
        return _register(act, actor, organisation, associates)


def amend_associates(actor: Actor, bidder: Bidder, associates: Iterable[str]) -> Bidder:
    """A qualified bidder that changes its associates must be qualified again."""
    with acting(actor, bidder.auction_id, Role.BIDDER) as act:
        bidder = _applicant(act, bidder)
        bidder.associates = _clean_associates(associates)
        bidder.status, bidder.status_reason = BidderStatus.APPLIED, ""
        bidder.save(update_fields=["associates", "status", "status_reason"])
        act.log("bidder.amended", bidder=str(bidder.pk), associates=bidder.associates)
        return bidder


def qualify(actor: Actor, bidder: Bidder, *, reason: str, name: str | None = None) -> Bidder:
    """`name` corrects the applicant's, for instance to the one that the award's caps use."""
    with acting(actor, bidder.auction_id, Role.AUCTIONEER) as act:
        bidder = _applicant(act, bidder, statuses=(*IN_THE_RUNNING, BidderStatus.REJECTED))
        bidder.name = bidder.name if name is None else clean_name(name)
        return _qualify(act, bidder, reason)


def reject(actor: Actor, bidder: Bidder, *, reason: str) -> Bidder:
    with acting(actor, bidder.auction_id, Role.AUCTIONEER) as act:
        return _decide(act, _applicant(act, bidder), BidderStatus.REJECTED, reason)


def withdraw(actor: Actor, bidder: Bidder, *, reason: str) -> Bidder:
    with acting(actor, bidder.auction_id, Role.BIDDER, Role.AUCTIONEER) as act:
        return _decide(act, _applicant(act, bidder), BidderStatus.WITHDRAWN, reason)


def add_robot(actor: Actor, auction: Auction, name: str, *, seed: int, deposit: Money) -> Bidder:
    """Seat a qualified robot in a mock auction. It has a user of its own, who cannot sign in."""
    with acting(actor, auction.pk, Role.AUCTIONEER) as act:
        if not act.auction.mock:
            raise NotAllowed("Robots can bid only in a mock auction.")
        user = User.objects.create_user(f"{uuid.uuid4().hex}{ROBOT_DOMAIN}", name=clean_name(name))
        bidder = _register(act, user, name, (), robot_seed=seed)
        enter_deposit(act, bidder, deposit, "Robot's deposit")
        return _qualify(act, bidder, "Robot")


def overlaps(auction: Auction) -> list[Overlap]:
    """Parties that more than one applicant names. For officials only."""
    return overlapping_associates(auction.bidders.filter(status__in=IN_THE_RUNNING).values_list("name", "associates"))


def _register(act: Act, user: User, name: str, associates: Iterable[str], robot_seed: int | None = None) -> Bidder:
    act.require_stage(Stage.REGISTRATION, message="Registration for this auction has closed.")
    bidder = Bidder.objects.create(
        auction=act.auction,
        name=clean_name(name, "organisation"),
        associates=_clean_associates(associates),
        robot_seed=robot_seed,
        applied_at=act.now,
    )
    robot = robot_seed is not None
    act.log("bidder.applied", bidder=str(bidder.pk), name=bidder.name, associates=bidder.associates, robot=robot)
    admit(act, user, Role.BIDDER, bidder)
    return bidder


def _clean_associates(associates: Iterable[str]) -> list[str]:
    names = list(dict.fromkeys(clean_name(name, "associates") for name in associates if name.strip()))
    if len(names) > MAX_ASSOCIATES:
        raise Refusal(f"You listed {len(names):,} associates; the most is {MAX_ASSOCIATES}.", field="associates")
    return names


def _applicant(act: Act, bidder: Bidder, statuses: tuple[BidderStatus, ...] = IN_THE_RUNNING) -> Bidder:
    bidder = act.bidder(bidder)
    act.require_stage(Stage.REGISTRATION, message="The list of bidders was frozen when the auction started.")
    if bidder.status not in statuses:
        raise WrongTime(f"The application of {bidder.name} has been {bidder.status}.")
    return bidder


def _qualify(act: Act, bidder: Bidder, reason: str) -> Bidder:
    others = act.auction.bidders.filter(status=BidderStatus.QUALIFIED).exclude(pk=bidder.pk)
    names = [name.casefold() for name in others.values_list("name", flat=True)]
    if bidder.name.casefold() in names:
        raise Refusal(f"Another qualified bidder is already called {bidder.name}.", field="name")
    if len(names) >= MAX_BIDDERS:
        raise Refusal(f"An auction can have at most {MAX_BIDDERS:,} bidders.")
    return _decide(act, bidder, BidderStatus.QUALIFIED, reason)


def _decide(act: Act, bidder: Bidder, status: BidderStatus, reason: str) -> Bidder:
    bidder.status, bidder.status_reason = status, clean_reason(reason)
    bidder.save(update_fields=["name", "status", "status_reason"])
    act.log(f"bidder.{status.value}", bidder=str(bidder.pk), name=bidder.name, reason=bidder.status_reason)
    return bidder
