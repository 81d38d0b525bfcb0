"""The checklist before round 1, and the freeze that starts the auction."""

from collections.abc import Iterator
from dataclasses import dataclass

from auction.award import Rules
from auction.errors import BadInput, Fault
from auction.models import Auction, Bidder, BidderStatus, Role, Stage
from auction.rules.amounts import money
from auction.rules.registration import initial_eligibility, named_bidders
from auction.rules.text import clean_reason
from auction.services.acts import Actor, acting
from auction.services.deposits import deposits_by_bidder
from auction.services.registration import overlaps
from bidding.models import Round, RoundKind
from bidding.services.rounds import create_round
from wdp_core.feasibility import most_lots
from wdp_core.problem import MAX_BIDS
from wdp_core.spectrum import PlacedCategory, Spectrum

_MOST_SCATTERED_LOTS = 20
"""A winner of half of more lots than this, each placed by itself, can pass the limit on options in a band."""


@dataclass(frozen=True)
class Check:
    """One line of the checklist. It passes when it has no problems; only a `blocking` one stops the start."""

    title: str
    problems: tuple[str, ...]
    blocking: bool


class NotReady(BadInput):
    pass


def checklist(auction: Auction) -> list[Check]:
    award, live = auction.award, not auction.mock
    bidders = list(auction.bidders.all())
    qualified = [bidder for bidder in bidders if bidder.status == BidderStatus.QUALIFIED]
    members = list(auction.memberships.filter(revoked=False).values_list("role", "bidder"))
    roles, with_users = [role for role, _ in members], {bidder for _, bidder in members}
    free = [category for category, reserve in zip(award.spectrum.ids, award.reserves, strict=True) if not reserve]
    undecided = [f"{b.name} is neither qualified nor rejected." for b in bidders if b.status == BidderStatus.APPLIED]
    userless = [f"{bidder.name} has no user." for bidder in qualified if bidder.pk not in with_users]
    strangers = sorted(named_bidders(award) - {bidder.name for bidder in qualified})
    unmatched = [f"The award names {name}, but no qualified bidder has exactly that name." for name in strangers]
    shared = [f"{overlap.party} is named by {' and '.join(overlap.applicants)}." for overlap in overlaps(auction)]
    return [
        Check("Every reserve price is above zero", tuple(f"{category} has no reserve." for category in free), live),
        Check("Every application is decided", tuple(undecided), True),
        Check("Every qualified bidder has eligibility", tuple(_without_eligibility(auction, qualified)), True),
        Check("Every qualified bidder has a user", tuple(userless), True),
        Check("Assignment options can be listed", tuple(_with_too_many_options(award.spectrum)), False),
        Check("The solver can take every list", tuple(_with_too_many_bids(award.rules, len(qualified))), False),
        Check("There is a bidder", _unless(bool(qualified), "Nobody is qualified, so nothing can be sold."), False),
        Check("The bidders that the award names are here", tuple(unmatched), False),
        Check("No applicants share an associate", tuple(shared), False),
        Check(
            "There is a second official",
            _unless(roles.count(Role.AUCTIONEER) > 1, "A bid entered for a bidder needs a second official's approval."),
            False,
        ),
        Check("There is a regulator", _unless(Role.REGULATOR in roles, "Nobody can audit the auction yet."), False),
    ]


def start_auction(actor: Actor, auction: Auction, *, reason: str) -> Round:
    """Freeze the award and the list of bidders. Round 1 then waits to be scheduled."""
    with acting(actor, auction.pk, Role.AUCTIONEER) as act:
        act.require_stage(Stage.REGISTRATION, message="The auction has already started.")
        auction, award = act.auction, act.auction.award
        blocking = [check for check in checklist(auction) if check.blocking]
        if faults := [Fault("", problem) for check in blocking for problem in check.problems]:
            raise NotReady("Round 1 is blocked", faults)
        deposits = deposits_by_bidder(auction)
        bidders = list(auction.bidders.filter(status=BidderStatus.QUALIFIED))
        for bidder in bidders:
            bidder.initial_eligibility = initial_eligibility(award.rules, deposits[bidder.pk])
        Bidder.objects.bulk_update(bidders, ["initial_eligibility"])
        act.log(
            "auction.frozen",
            award=auction.award_text,
            bidders=[
                {"id": str(b.pk), "name": b.name, "deposit": deposits[b.pk], "eligibility": b.initial_eligibility}
                for b in bidders
            ],
            reason=clean_reason(reason),
        )
        round_ = create_round(act, RoundKind.CLOCK, 1, {b.pk: b.initial_eligibility for b in bidders}, award.reserves)
        act.sign_head("Award and bidders frozen")
        return round_


def _unless(fine: bool, problem: str) -> tuple[str, ...]:
    return () if fine else (problem,)


def _with_too_many_options(spectrum: Spectrum) -> Iterator[str]:
    for category, lots in zip(spectrum.categories, most_lots(spectrum), strict=True):
        if isinstance(category, PlacedCategory) and not category.contiguous and lots > _MOST_SCATTERED_LOTS:
            yield (
                f"{category.id} can sell {lots} lots that are each placed by themselves. Past about "
                f"{_MOST_SCATTERED_LOTS}, winners may have too many options for the assignment stage to run."
            )


def _with_too_many_bids(rules: Rules, bidders: int) -> Iterator[str]:
    """A list need not repeat the clock packages, so full lists that only reach the limit can still pass it."""
    if (most := bidders * rules.max_packages) >= MAX_BIDS:
        yield (
            f"{bidders:,} bidders with {rules.max_packages:,} packages each could make {most:,} supplementary bids. "
            f"No winners can be found from more than {MAX_BIDS:,}, clock bids included. Lower max_packages."
        )


def _without_eligibility(auction: Auction, qualified: list[Bidder]) -> Iterator[str]:
    award, deposits = auction.award, deposits_by_bidder(auction)
    for bidder in qualified:
        if not initial_eligibility(award.rules, deposits[bidder.pk]):
            held, needed = money(award, deposits[bidder.pk]), money(award, award.rules.deposit_per_point)
            yield f"{bidder.name} has deposited {held}; one point needs {needed}."
