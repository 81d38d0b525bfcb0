"""Applicants and bidders: qualification, the start of the auction, exclusion and extensions."""

from dataclasses import dataclass, replace
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from auction.models import Auction, Bidder, BidderStatus, DepositCall, Membership, Stage
from auction.rules.registration import initial_eligibility, overlapping_associates
from auction.services import registration
from auction.services.deposits import deposit_of, deposits_by_bidder
from bidding.queries import extensions_left
from bidding.services import powers
from bidding.services.start import checklist, start_auction
from frontend import access
from frontend.console._fields import reasoned
from frontend.console._steps import Answers, Step
from frontend.console.people import open_invitations
from wdp_core.spectrum import Money


@dataclass(frozen=True)
class BidderLine:
    bidder: Bidder
    deposit: Money
    eligibility: int
    overlaps: list[str]

    @property
    def needs_review(self) -> bool:
        status = self.bidder.status
        return status == BidderStatus.APPLIED or (status == BidderStatus.QUALIFIED and not self.eligibility)


def bidder_lines(auction: Auction) -> list[BidderLine]:
    deposits, bidders = deposits_by_bidder(auction), list(auction.bidders.all())
    overlaps = registration.overlaps(auction)
    return [
        BidderLine(
            bidder,
            deposit := deposits.get(bidder.pk, 0),
            _eligibility(auction, bidder, deposit),
            [o.party for o in overlaps if bidder.name in o.applicants and bidder.status in registration.IN_THE_RUNNING],
        )
        for bidder in bidders
    ]


def bidder_step(auction: Auction, bidder_id: UUID, title: str, *effects: str) -> tuple[Bidder, Step]:
    bidder = get_object_or_404(auction.bidders, pk=bidder_id)
    back = reverse("console:bidder", args=[auction.pk, bidder.pk])
    return bidder, Step(title=title, caption=bidder.name, back=back, effects=effects)


@access.auctioneer
def bidders(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    context = {
        "lines": bidder_lines(auction),
        "overlaps": registration.overlaps(auction),
        "calls": DepositCall.objects.filter(bidder__auction=auction).select_related("bidder"),
    }
    return render(request, "console/bidders.html", context)


@access.auctioneer
def bidder_page(request: HttpRequest, auction: Auction, membership: Membership, bidder_id: UUID) -> HttpResponse:
    bidder = get_object_or_404(auction.bidders, pk=bidder_id)
    deposit, left = deposit_of(bidder), extensions_left(auction, bidder)
    context = {
        "bidder": bidder,
        "deposit": deposit,
        "eligibility": _eligibility(auction, bidder, deposit),
        "extensions_left": left,
        "may_restore": auction.stage == Stage.CLOCK and left < auction.award.rules.extensions,
        "running": auction.stage not in (Stage.REGISTRATION, Stage.COMPLETE)
        and bidder.status == BidderStatus.QUALIFIED,
        "overlaps": _overlaps_of(auction, bidder),
        "members": bidder.memberships.filter(revoked=False).select_related("user", "bidder"),
        "invitations": open_invitations(auction).filter(bidder=bidder),
    }
    return render(request, "console/bidder.html", context)


@access.auctioneer
def qualify(request: HttpRequest, auction: Auction, membership: Membership, bidder_id: UUID) -> HttpResponse:
    bidder, step = bidder_step(auction, bidder_id, "Qualify the applicant")
    overlaps = _overlaps_of(auction, bidder)
    name = forms.CharField(
        label="Name in the auction",
        initial=bidder.name,
        help_text="Where the award's caps or reserved categories name this bidder, it must be exactly that name.",
    )

    def act(answers: Answers) -> str:
        return f"{registration.qualify(membership.user, bidder, **answers).name} is qualified."

    step = replace(
        step,
        back=step.back if not deposit_of(bidder) else reverse("console:bidders", args=[auction.pk]),
        basis=(bidder.associates, overlaps),
        template="console/steps/qualify.html",
        context={"bidder": bidder, "overlaps": overlaps},
    )
    return step.run(request, reasoned(request, "" if overlaps else "The application is in order", name=name), act)


@access.auctioneer
def reject(request: HttpRequest, auction: Auction, membership: Membership, bidder_id: UUID) -> HttpResponse:
    bidder, step = bidder_step(
        auction,
        bidder_id,
        "Reject the application",
        "The applicant cannot bid, and sees your reason.",
        "You can still qualify it until the auction starts.",
    )

    def act(answers: Answers) -> str:
        return f"The application of {registration.reject(membership.user, bidder, **answers).name} is rejected."

    return replace(step, danger=True).run(request, reasoned(request), act)


@access.auctioneer
def withdraw(request: HttpRequest, auction: Auction, membership: Membership, bidder_id: UUID) -> HttpResponse:
    bidder, step = bidder_step(auction, bidder_id, "Withdraw the application")
    effects = [f"{bidder.name} leaves the auction, and cannot be qualified again.", "Its deposit can be refunded."]

    def act(answers: Answers) -> str:
        return f"{registration.withdraw(membership.user, bidder, **answers).name} has withdrawn."

    return replace(step, effects=effects, check=lambda _: effects, danger=True).run(request, reasoned(request), act)


@access.auctioneer
def start(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    lines = [line for line in bidder_lines(auction) if line.bidder.status == BidderStatus.QUALIFIED]
    step = Step(
        title="Start the auction",
        back=reverse("console:home", args=[auction.pk]),
        effects=[
            "The award, the bidders below and their initial eligibility are frozen. This cannot be undone.",
            "Registration closes.",
            "The timetable schedules round 1." if auction.timetable else "Round 1 waits for you to open it.",
        ],
        basis=(auction.award_text, [(line.bidder.pk, line.bidder.name, line.eligibility) for line in lines]),
        template="console/steps/start.html",
        context={"lines": lines, "problems": [problem for check in checklist(auction) for problem in check.problems]},
    )

    def act(answers: Answers) -> str:
        start_auction(membership.user, auction, **answers)
        return "The auction has started."

    return step.run(request, reasoned(request, "Registration is complete"), act)


@access.auctioneer
def exclude(request: HttpRequest, auction: Auction, membership: Membership, bidder_id: UUID) -> HttpResponse:
    bidder, step = bidder_step(auction, bidder_id, "Exclude the bidder")
    bids = forms.ChoiceField(
        label="What happens to the bids that it has made?",
        choices=[("stand", "They stand, and can still win"), ("fall", "They are struck out")],
        widget=forms.RadioSelect,
    )

    def check(answers: Answers) -> list[str]:
        effects = [f"{bidder.name} can make no more bids. This cannot be undone, even by voiding a round."]
        if answers["bids"] == "stand":
            return [*effects, "Its bids stand: they can still win, and can set the prices of others."]
        effects.append("All its bids are struck out: they cannot win or set a price. They stay on the record.")
        if auction.stage not in (Stage.CLOCK, Stage.SUPPLEMENTARY):
            effects.append("Every outcome and any assignment round become void, and the winners are found again.")
        return effects

    def act(answers: Answers) -> str:
        powers.exclude_bidder(membership.user, bidder, bids_stand=answers["bids"] == "stand", reason=answers["reason"])
        return f"{bidder.name} has been excluded."

    return replace(step, check=check, danger=True, basis=auction.stage).run(request, reasoned(request, bids=bids), act)


@access.auctioneer
def restore_extension(request: HttpRequest, auction: Auction, membership: Membership, bidder_id: UUID) -> HttpResponse:
    bidder, step = bidder_step(auction, bidder_id, "Restore an extension")
    left = extensions_left(auction, bidder)

    def act(answers: Answers) -> str:
        powers.restore_extension(membership.user, bidder, **answers)
        return f"{bidder.name} has an extension back."

    effect = f"{bidder.name} has {left} left, and gets back the last one that it spent."
    return replace(step, effects=[effect], basis=left).run(request, reasoned(request), act)


def _eligibility(auction: Auction, bidder: Bidder, deposit: Money) -> int:
    registering = auction.stage == Stage.REGISTRATION
    return initial_eligibility(auction.award.rules, deposit) if registering else bidder.initial_eligibility


def _overlaps_of(auction: Auction, bidder: Bidder) -> list[str]:
    """Found afresh, so that they also show for a rejected applicant that is about to be qualified."""
    others = auction.bidders.filter(status__in=registration.IN_THE_RUNNING).exclude(pk=bidder.pk)
    own = ("", [*bidder.associates, bidder.name])
    return [
        f"{overlap.party} is also named by {' and '.join(overlap.applicants[1:])}."
        for overlap in overlapping_associates([own, *others.values_list("name", "associates")])
        if overlap.applicants[0] == ""
    ]
