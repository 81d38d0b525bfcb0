"""Solves, outcomes and their approval, exports and publication."""

from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from assignment.queries import settlements
from assignment.services.approval import approve_outcome
from auction.models import Auction, Membership, Stage
from auction.services import auctions, jobs
from bidding.models import Outcome
from frontend import access
from frontend.console._fields import reasoned
from frontend.console._steps import Answers, Step
from frontend.public import _exports
from frontend.public._results import results_of

_APPROVAL_EFFECTS: dict[str, list[str]] = {
    Outcome.Kind.PRINCIPAL: [
        "Each bidder learns what it has won and its base price, and nothing about a rival.",
        "The winners' options are listed, and the assignment stage begins.",
    ],
    Outcome.Kind.ASSIGNMENT: [
        "The licences below are granted, and the auction is over. After this no round can be voided.",
        "Each bidder sees its own licence and balance, and the tie-break seed is revealed to bidders.",
    ],
}


@access.auctioneer
def outcome(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    context = {"results": results_of(auction), "void": auction.outcomes.filter(void=True).defer("data")}
    return render(request, "console/outcome.html", context)


@access.auctioneer
def approve(request: HttpRequest, auction: Auction, membership: Membership, outcome_id: UUID) -> HttpResponse:
    shown = get_object_or_404(auction.outcomes, pk=outcome_id)
    principal = shown.kind == Outcome.Kind.PRINCIPAL
    step = Step(
        title="Approve the winners and base prices" if principal else "Approve and grant the licences",
        back=_home(auction),
        effects=_APPROVAL_EFFECTS[shown.kind],
        template="console/steps/approve.html",
        context={"shown": shown, "results": results_of(auction)},
    )

    def act(answers: Answers) -> str:
        approve_outcome(membership.user, shown, **answers)
        return "The winners and base prices are approved." if principal else "The licences have been granted."

    return step.run(request, reasoned(request, "The outcome has been checked"), act)


@access.auctioneer
def cancel_solve(request: HttpRequest, auction: Auction, membership: Membership, job_id: UUID) -> HttpResponse:
    job = get_object_or_404(auction.jobs, pk=job_id)

    def act(answers: Answers) -> str:
        jobs.cancel_job(membership.user, job, **answers)
        return "The solve has been cancelled."

    effects = ["The workers stop. The auction waits until you run the solve again; its finished parts are kept."]
    step = Step(title="Cancel the solve", caption=job.title, back=_home(auction), effects=effects, danger=True)
    return step.run(request, reasoned(request), act)


@access.auctioneer
def retry_solve(request: HttpRequest, auction: Auction, membership: Membership, job_id: UUID) -> HttpResponse:
    job = get_object_or_404(auction.jobs, pk=job_id)

    def act(answers: Answers) -> str:
        jobs.retry_job(membership.user, job, **answers)
        return "The solve is running again."

    effects = ["The workers take it up again, and repeat no part that was finished."]
    step = Step(title="Run the solve again", caption=job.title, back=_home(auction), effects=effects)
    return step.run(request, reasoned(request, "The solve did not finish"), act)


@access.auctioneer
def publish(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    effects = [
        "Anyone can see the licences, the prices, every bid of every bidder and the tie-break seed.",
        "Anyone can download the record. It names every applicant, associate and user, and holds the deposits, "
        "the announcements, refused bids and the reason for each of your acts. It holds no private message or draft.",
        "This cannot be undone.",
    ]
    if auction.mock:
        effects.append("If real bidders took part in this mock auction, publishing it tells everyone who they are.")

    def act(answers: Answers) -> str:
        auctions.publish(membership.user, auction, **answers)
        return "The results and all bids are public."

    step = Step(title="Publish the results and all bids", back=_home(auction), effects=effects, check=lambda _: effects)
    return step.run(request, reasoned(request, "The award is complete"), act)


@access.auctioneer
def payments(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    lines = settlements(auction) if auction.stage == Stage.COMPLETE else None
    return render(request, "console/payments.html", {"lines": lines})


@access.auctioneer
def export(request: HttpRequest, auction: Auction, membership: Membership, table: str, suffix: str) -> HttpResponse:
    if table in ("licences", "payments") and auction.stage != Stage.COMPLETE:
        raise Http404
    return _exports.download(auction, table, suffix)


def _home(auction: Auction) -> str:
    return reverse("console:home", args=[auction.pk])
