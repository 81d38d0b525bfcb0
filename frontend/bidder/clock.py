"""A clock round: the package builder, its running totals, and the check."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from auction.errors import Refusal
from auction.rules.packages import cap_uses, package_faults, package_from
from auction.services.heads import open_heads
from bidding.models import Round, RoundKind
from bidding.rules.activity import check_activity
from bidding.rules.content import clock_content
from bidding.services.clock import check_clock_bid
from frontend.bidder import cautions, confirming
from frontend.bidder.catalogue import market_of
from frontend.bidder.package_form import PackageForm
from frontend.bidder.plans import package_plans
from frontend.bidder.screens import preparing, show
from frontend.bidder.standing import Standing
from wdp_core.spectrum import Vector, dot


def screen(request: HttpRequest, standing: Standing, round_: Round, form: PackageForm | None = None) -> HttpResponse:
    form, steps = form or _form(standing), standing.history.steps
    last_bid = standing.bidder.bids.filter(round__void=False, round__number=round_.number - 1)
    return show(
        request,
        standing,
        "clock",
        form=form,
        last_step=steps[-1] if steps else None,
        last_receipt=last_bid.values_list("pk", flat=True).first(),
        head=open_heads(standing.auction).last(),
        **_totals(standing, round_, form),
    )


@preparing(RoundKind.CLOCK)
def package(request: HttpRequest, standing: Standing, round_: Round) -> HttpResponse:
    award = standing.auction.award
    if checked := confirming.returned(request, standing, round_):
        return screen(request, standing, round_, _form(standing, start=package_from(award, checked["package"])))
    form = _form(standing, data=request.POST)
    if form.is_valid() and "update" not in request.POST:
        for fault in _faults(standing, round_, form.package):
            form.refuse(fault)
        if not form.errors:
            with form.refusals():
                check_clock_bid(standing.bidder, round_, form.package)
                content = clock_content(award, round_.price_vector, form.package)
                warnings = cautions.of_clock_bid(award, standing.history, round_.price_vector, form.package)
                return confirming.ask(request, standing, round_, content, warnings)
    return screen(request, standing, round_, form)


@preparing(RoundKind.CLOCK)
def totals(request: HttpRequest, standing: Standing, round_: Round) -> HttpResponse:
    form = PackageForm(standing.auction.award, request.POST)
    return show(request, standing, "parts/clock_totals", **_totals(standing, round_, form))


def _form(standing: Standing, *, data: Any = None, start: Vector | None = None) -> PackageForm:
    steps = standing.history.steps
    start = start or (steps[-1].package if steps else None)
    return PackageForm(
        standing.auction.award, data, start=start, market=market_of(standing), bidder=standing.bidder.name
    )


def _faults(standing: Standing, round_: Round, package: Vector) -> list[Refusal]:
    """Every rule that the package breaks, where confirming would name only the first."""
    faults = package_faults(standing.auction.award, standing.bidder.name, package)
    try:
        check_activity(standing.auction.award, standing.history, round_.price_vector, package)
    except Refusal as refusal:
        faults.append(refusal)
    return faults


def _totals(standing: Standing, round_: Round, form: PackageForm) -> dict[str, Any]:
    award, package = standing.auction.award, form.package
    return {
        "empty": not any(package),
        "words": award.describe(package),
        "cost": dot(round_.price_vector, package),
        "points": award.points_of(package),
        "eligibility": standing.history.eligibility,
        "caps": cap_uses(award, standing.bidder.name, package),
        "faults": form.unreadable or [str(fault) for fault in _faults(standing, round_, package)],
        "plans": list(package_plans(award, package)),
    }
