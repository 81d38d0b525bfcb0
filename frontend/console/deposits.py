"""Money in and out of the ledger, and calls for more."""

from dataclasses import replace
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from assignment.queries import settlements
from auction.models import Auction, Bidder, Membership, Stage
from auction.rules.registration import initial_eligibility
from auction.services import deposits
from bidding.services import powers
from frontend import access
from frontend.bidder.amounts import AmountField
from frontend.console._fields import LocalTimeField, form_of, reasoned
from frontend.console._steps import Answers, Step
from frontend.console.bidders import bidder_step
from frontend.templatetags.figures import money, when
from wdp_core.spectrum import Money


@access.auctioneer
def record(
    request: HttpRequest, auction: Auction, membership: Membership, bidder_id: UUID, refund: bool
) -> HttpResponse:
    award, what = auction.award, "refund" if refund else "payment" if auction.stage == Stage.COMPLETE else "deposit"
    bidder, step = bidder_step(auction, bidder_id, f"Record a {what}")
    held, registering = deposits.deposit_of(bidder), auction.stage == Stage.REGISTRATION
    rate = f" Each {money(award.rules.deposit_per_point, award)} buys one point of eligibility." if registering else ""
    balance = _balance(auction, bidder, refund=refund)
    form = form_of(
        request,
        amount=AmountField(
            award,
            label="Amount",
            initial=f"{balance:,}" if balance else None,
            help_text=f"The ledger holds {money(held, award)}.{rate}",
        ),
        reference=forms.CharField(label="Reference", help_text="The bank's, for instance. Each can be used only once."),
    )

    def check(answers: Answers) -> list[str]:
        amount = answers["amount"]
        after = held - amount if refund else held + amount
        points = initial_eligibility(award.rules, max(0, after))
        return [
            f"{money(amount, award)} is recorded as {'paid back to' if refund else 'received from'} {bidder.name}, "
            f"with the reference {answers['reference']}.",
            f"The ledger then holds {money(after, award)}"
            + (f", which gives an initial eligibility of {points:,}." if registering else "."),
            "A line of the ledger can never be changed or removed.",
        ]

    def act(answers: Answers) -> str:
        (deposits.record_refund if refund else deposits.record_deposit)(membership.user, bidder, **answers)
        return f"The {what} of {money(answers['amount'], award)} has been recorded."

    back = reverse("console:payments", args=[auction.pk]) if auction.stage == Stage.COMPLETE else step.back
    return replace(step, button=f"Record the {what}", check=check, back=back).run(request, form, act)


@access.auctioneer
def call(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    form = reasoned(
        request,
        percent=forms.IntegerField(label="Share of each bidder's highest bid, in per cent", min_value=1, max_value=100),
        due_at=LocalTimeField(label="Due at", help_text=f"{auction.award.timezone} time."),
    )

    def check(answers: Answers) -> list[str]:
        return [
            f"Each bidder must hold {answers['percent']}% of its highest bid in a closed round "
            f"by {when(answers['due_at'])}. Only those that hold less get a call.",
            "A bidder whose deposit you have not recorded by then drops to zero eligibility and makes no more bids.",
        ]

    def act(answers: Answers) -> str:
        calls = powers.call_deposits(membership.user, auction, **answers)
        if not calls:
            return "Every bidder already holds enough, so nobody got a call."
        return f"Called on to deposit more: {', '.join(each.bidder.name for each in calls)}."

    back = reverse("console:bidders", args=[auction.pk])
    effect = "Bidders that hold less than this share must pay in more by the time that you set, or stop bidding."
    step = Step(title="Call for deposits", back=back, effects=[effect], check=check, danger=True)
    return step.run(request, form, act)


@access.auctioneer
def withdraw_call(request: HttpRequest, auction: Auction, membership: Membership, bidder_id: UUID) -> HttpResponse:
    bidder, step = bidder_step(auction, bidder_id, "Withdraw its deposit call")

    def act(answers: Answers) -> str:
        powers.withdraw_deposit_call(membership.user, bidder, **answers)
        return f"The call on {bidder.name} has been withdrawn."

    effects = [
        f"{bidder.name} no longer has to meet the call, and is not in default.",
        "Rounds that it has missed stay missed, unless you void from the round in which it defaulted.",
    ]
    return replace(step, effects=effects, basis=bidder.defaulted).run(request, reasoned(request), act)


def _balance(auction: Auction, bidder: Bidder, *, refund: bool) -> Money:
    """What is left to move this way, once the licences are granted."""
    lines = settlements(auction) if auction.stage == Stage.COMPLETE else []
    return sum(line.to_refund if refund else line.to_pay for line in lines if line.bidder == bidder)
