"""Adding a package to the supplementary list, or changing one, with its floor and cap shown as it is built."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from auction.errors import Refusal
from auction.rules.packages import cap_uses
from bidding.models import Round, RoundKind
from frontend.bidder.amounts import AmountField
from frontend.bidder.catalogue import Market, market_of
from frontend.bidder.list_view import go_to_row
from frontend.bidder.package_form import PackageForm
from frontend.bidder.plans import package_plans
from frontend.bidder.screens import posted, preparing, show
from frontend.bidder.standing import Standing
from frontend.bidder.worklist import Worklist, key_of, worklist_of
from wdp_core.spectrum import Money, Vector, dot


class _RowForm(PackageForm):
    def __init__(self, worklist: Worklist, data: Any, *, start: Vector | None, market: Market | None) -> None:
        award, bidder = worklist.standing.auction.award, worklist.standing.bidder.name
        super().__init__(award, data, start=start, market=market, bidder=bidder)
        self._first_amount = worklist.amounts[start] if start else None
        self.fields["amount"] = AmountField(award, label="Your bid", initial=start and f"{self._first_amount:,}")

    @property
    def amount(self) -> Money | None:
        if not self.is_bound:
            return self._first_amount
        self.is_valid()
        return self.cleaned_data.get("amount")


@preparing(RoundKind.SUPPLEMENTARY, post_only=False)
def edit(request: HttpRequest, standing: Standing, round_: Round) -> HttpResponse:
    worklist = worklist_of(standing, round_)
    old = _edited_package(request, worklist)
    form = _RowForm(worklist, posted(request), start=old, market=market_of(standing))
    if "update" in request.POST:
        form.fields["amount"].required = False
    with form.refusals():
        worklist.require_seen(request)
    if form.is_valid() and "update" not in request.POST:
        with form.refusals():
            worklist = _saved(request, worklist, form, None if "copy" in request.POST else old)
            number = worklist.number_of(form.package)
            messages.success(request, f"Saved {standing.auction.award.describe(form.package)} as row {number:,}.")
            if "another" in request.POST:
                return redirect("bidder:row", round_.auction_id, round_.pk)
            return go_to_row(request, round_, number)
    context = _totals(worklist, form, old)
    if old:
        context |= {"replaces": key_of(old), "number": worklist.number_of(old)}
    return show(request, standing, "row", form=form, worklist=worklist, **context)


@preparing(RoundKind.SUPPLEMENTARY)
def totals(request: HttpRequest, standing: Standing, round_: Round) -> HttpResponse:
    worklist = worklist_of(standing, round_)
    old = _edited_package(request, worklist)
    form = _RowForm(worklist, request.POST, start=old, market=market_of(standing))
    return show(request, standing, "parts/row_totals", **_totals(worklist, form, old))


def _edited_package(request: HttpRequest, worklist: Worklist) -> Vector | None:
    """A row is opened by its number, but sent back by its package, since a colleague may have moved it."""
    if request.method == "POST":
        key = request.POST.get("replaces")
        return next((package for package in worklist.amounts if key_of(package) == key), None) if key else None
    number = request.GET.get("number")
    return next((package for place, package in enumerate(worklist.amounts, 1) if str(place) == number), None)


def _saved(request: HttpRequest, worklist: Worklist, form: _RowForm, old: Vector | None) -> Worklist:
    package = form.package
    if not any(package):
        raise Refusal("Choose at least one lot.")
    if package != old and package in worklist.amounts:
        raise Refusal(f"This package is already in row {worklist.number_of(package):,}. Change its amount there.")
    return worklist.save(request, _replaced(worklist.amounts, old, package, form.cleaned_data["amount"]))


def _replaced(amounts: dict[Vector, Money], old: Vector | None, new: Vector, amount: Money) -> dict[Vector, Money]:
    return {new if package == old else package: value for package, value in amounts.items()} | {new: amount}


def _totals(worklist: Worklist, form: _RowForm, old: Vector | None) -> dict[str, Any]:
    standing, award, package = worklist.standing, form.award, form.package
    # Caps turn only on the bids for clock packages, so the rest of a long list need not be reviewed.
    clock = {package for package, _ in standing.history.bids()} - {old, package}
    others = {other: amount for other, amount in worklist.amounts.items() if other in clock}
    review = worklist.with_amounts(others | {package: form.amount or 0}).review()[-1]
    if form.amount is None:
        review = worklist.with_amounts(others | {package: review.floor}).review()[-1]
    lift = review.cap and review.cap.lifted_by
    return {
        "empty": not any(package),
        "words": award.describe(package),
        "review": review,
        "lifted_by": lift and award.describe(lift.package),
        "cost": dot(form.market.prices, package) if form.market else None,
        "points": award.points_of(package),
        "eligibility": standing.history.initial_eligibility,
        "caps": cap_uses(award, standing.bidder.name, package),
        "faults": form.unreadable or (review.faults if any(package) else ()),
        "plans": list(package_plans(award, package)),
    }
