"""The rounds so far, and the acts that change their course: prices, ending the clock, and voiding."""

from dataclasses import replace
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from auction.errors import Refusal
from auction.models import Auction, Membership, Stage
from bidding.models import Outcome, Round, RoundKind, RoundState
from bidding.queries import closed_clock_rounds
from bidding.rules.prices import BadPrice, price_range
from bidding.services import clock, powers
from frontend import access
from frontend.bidder.amounts import AmountField
from frontend.console._demand import course_charts, round_result
from frontend.console._fields import reasoned
from frontend.console._steps import Answers
from frontend.console.timing import named, round_step
from frontend.public._bids import bids_page, is_unsealed, round_list


@access.auctioneer
def rounds(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    listed = list(round_list(auction))
    return render(request, "console/rounds.html", {"rounds": listed, "charts": course_charts(auction.award, listed)})


@access.auctioneer
def round_page(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(auction.rounds, pk=round_id)
    result = None
    if round_.kind == RoundKind.CLOCK and round_.state == RoundState.CLOSED:
        following = None if round_.void else auction.rounds.filter(void=False, number=round_.number + 1).first()
        result = round_result(auction, round_, following)
    context = {
        "round": round_,
        "result": result,
        "page": bids_page(request, auction, round_) if is_unsealed(auction, round_) else None,
        "proxies": round_.proxy_bids.select_related("bidder", "entered_by").defer("content"),
        "voidable": not round_.void and round_.state not in Round.WAITING and auction.stage != Stage.COMPLETE,
    }
    return render(request, "console/round.html", context)


@access.auctioneer
def prices(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
    round_, step = round_step(auction, round_id, "Change the prices of {}")
    award, previous = auction.award, closed_clock_rounds(auction).filter(number=round_.number - 1).first()
    if previous is None or round_.kind != RoundKind.CLOCK:
        raise Http404
    ids = award.spectrum.ids
    names = {index: f"price_{index}" for index, excess in enumerate(previous.excess) if excess}
    fields = {
        name: AmountField(award, label=f"Price of {ids[index]}", initial=f"{round_.prices[index]:,}")
        for index, name in names.items()
    }
    form = reasoned(request, **fields)
    rows = [
        {
            "category": ids[index],
            "demand": previous.demand[index],
            "excess": previous.excess[index],
            "price": previous.prices[index],
            "range": price_range(award, previous.prices[index], previous.excess[index]),
            "field": form[name],
        }
        for index, name in names.items()
    ]

    def act(answers: Answers) -> str:
        chosen = tuple(answers[names[i]] if i in names else price for i, price in enumerate(previous.prices))
        try:
            clock.set_prices(membership.user, round_, chosen, reason=answers["reason"])
        except BadPrice as refusal:
            raise Refusal(str(refusal), field=names.get(award.spectrum.index.get(refusal.field, -1), "")) from None
        return f"The prices of {named(round_)} have been changed."

    context = {"rows": rows, "previous": previous}
    return replace(step, button="Save the prices", template="console/steps/prices.html", context=context).run(
        request, form, act
    )


@access.auctioneer
def end_clock(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
    round_, step = round_step(auction, round_id, "End the clock before {}")
    effects = [
        f"{round_} is called off, although demand does not yet fit.",
        f"Round {round_.number - 1} becomes the final clock round, which sets the caps on supplementary bids.",
        "The supplementary round comes next.",
    ]

    def act(answers: Answers) -> str:
        clock.end_clock(membership.user, round_, **answers)
        return "The clock has ended."

    step = replace(step, button="End the clock", effects=effects, check=lambda _: effects, danger=True)
    return step.run(request, reasoned(request), act)


@access.auctioneer
def void(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
    round_, step = round_step(auction, round_id, "Void {}")
    later = list(auction.rounds.filter(void=False, number__gt=round_.number))
    outcomes = auction.outcomes.filter(void=False)
    if round_.kind == RoundKind.ASSIGNMENT:
        outcomes = outcomes.filter(kind=Outcome.Kind.ASSIGNMENT)
    effects = [
        f"{round_} becomes void, with every bid in it. Void bids stay on the record, marked void.",
        *([f"All that followed becomes void too: {', '.join(map(named, later))}."] if later else []),
        *(f"The {str(outcome).lower()} becomes void." for outcome in outcomes),
        f"{round_} runs again, with the prices and the eligibility that it had.",
        "Extensions spent in void rounds come back, and deposit calls made since it opened lapse. Exclusions stay.",
    ]

    def act(answers: Answers) -> str:
        powers.void_round(membership.user, round_, **answers)
        return f"{round_} is void, and waits to be run again."

    basis = (effects, [row.state for row in (round_, *later)])
    step = replace(step, effects=effects, check=lambda _: effects, danger=True, basis=basis)
    return step.run(request, reasoned(request), act)
