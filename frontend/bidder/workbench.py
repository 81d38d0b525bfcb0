"""The supplementary workbench. Every button saves what was typed before it does anything else."""

from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from auction.award import Award
from auction.errors import Refusal
from bidding.models import Round, RoundKind
from bidding.queries import closed_clock_rounds
from bidding.rules.content import supplementary_content
from bidding.rules.supplementary import FaultyList, RowReview
from bidding.services.supplementary import check_supplementary_bids
from frontend.bidder import cautions, confirming
from frontend.bidder.list_form import ListForm
from frontend.bidder.list_view import ORDER, PAGE, SHOW, ListView, view_of
from frontend.bidder.screens import preparing, show
from frontend.bidder.standing import Standing
from frontend.bidder.worklist import Worklist, key_of, worklist_of
from frontend.templatetags.figures import money
from wdp_core.spectrum import Vector


@dataclass(frozen=True)
class _Row:
    number: int
    key: str
    review: RowReview
    words: str
    points: int
    clock_round: int | None
    lifted_by: str
    field: forms.BoundField
    text: str
    unsaved: bool


def screen(request: HttpRequest, standing: Standing, round_: Round) -> HttpResponse:
    return show(request, standing, "workbench", **_context(request, worklist_of(standing, round_)))


@preparing(RoundKind.SUPPLEMENTARY)
def change(request: HttpRequest, standing: Standing, round_: Round) -> HttpResponse:
    worklist, form = _saved(request, standing, round_)
    if not form.errors:
        with form.refusals():
            return _act(request, worklist, form)
    return show(request, standing, "workbench", **_context(request, worklist, form))


@preparing(RoundKind.SUPPLEMENTARY)
def autosave(request: HttpRequest, standing: Standing, round_: Round) -> HttpResponse:
    """The same rows again, with their new caps. On 409 the script sends the form in the ordinary way."""
    worklist, form = _saved(request, standing, round_, in_place=True)
    if form.non_field_errors():
        return HttpResponse(status=409)
    return show(request, standing, "parts/list", **_context(request, worklist, form))


def _saved(
    request: HttpRequest, standing: Standing, round_: Round, *, in_place: bool = False
) -> tuple[Worklist, ListForm]:
    """A page that stays in place keeps its old amounts, so it must never be handed a newer revision."""
    worklist = worklist_of(standing, round_)
    form = ListForm(worklist, request.POST)
    amounts, removed = worklist.amounts | form.edits, form.packages.get(request.POST.get("remove", ""))
    if removed is not None:
        del amounts[removed]
        form.errors.pop(f"amount-{key_of(removed)}", None)
    for text in form.orphans:
        form.refuse(Refusal(f"You entered {text} for a package that is no longer on the list."))
    with form.refusals():
        if in_place or form.edits or "check" in request.POST:
            worklist.require_seen(request)
        before, worklist = worklist, worklist.save(request, amounts)
        if removed is not None:
            award = standing.auction.award
            messages.success(request, f"Removed {award.describe(removed)} at {money(before.amounts[removed], award)}.")
    return worklist, form


def _act(request: HttpRequest, worklist: Worklist, form: ListForm) -> HttpResponse:
    sent, round_ = request.POST, worklist.round
    view, address = view_of(request, round_), [round_.auction_id, round_.pk]
    if "check" in sent:
        return _check(request, worklist)
    if "upload" in sent:
        return redirect("bidder:upload", *address)
    if "add" in sent:
        return redirect("bidder:row", *address)
    if (package := form.packages.get(sent.get("edit", ""))) is not None:
        return redirect(reverse("bidder:row", args=address, query={"number": worklist.number_of(package)}))
    if "filter" in sent:
        view = ListView(1, sent.get("show", "all"), sent.get("category", ""), sent.get("order", "list"))
    elif (page := sent.get("page_number" if "jump" in sent else "page", "")).isdecimal():
        view = replace(view, page=int(page[:6]))
    return view.go(request, round_)


def _check(request: HttpRequest, worklist: Worklist) -> HttpResponse:
    standing, round_, rows = worklist.standing, worklist.round, worklist.rows
    try:
        check_supplementary_bids(standing.bidder, round_, rows)
    except FaultyList:
        messages.error(request, "The list cannot be confirmed while any row has a problem. Those rows are shown below.")
        return ListView(show="faulty").go(request, round_)
    award, final = standing.auction.award, closed_clock_rounds(standing.auction).reverse()[0]
    warnings = cautions.of_list(award, rows, final.price_vector)
    content = supplementary_content(award, rows)
    return confirming.ask(request, standing, round_, content, warnings, revision=worklist.revision)


def _context(request: HttpRequest, worklist: Worklist, form: ListForm | None = None) -> dict[str, Any]:
    award, view = worklist.standing.auction.award, view_of(request, worklist.round)
    reviews = {review.package: (number, review) for number, review in enumerate(worklist.review(), 1)}
    clock_rounds = {step.package: step.number for step in worklist.standing.history.steps}
    chosen = _chosen(worklist, view, [review for _, review in reviews.values()], clock_rounds)
    page = Paginator(chosen, PAGE).get_page(view.page)
    form = form or ListForm(worklist, packages=[review.package for review in page])
    rows, edits = [], form.edits
    for key, package in form.packages.items():
        if package in reviews:
            number, review = reviews[package]
            lift = review.cap and review.cap.lifted_by
            rows.append(
                _Row(
                    number=number,
                    key=key,
                    review=review,
                    words=award.describe(package),
                    points=award.points_of(package),
                    clock_round=clock_rounds.get(package),
                    lifted_by=_named(award, lift.package, reviews) if lift else "",
                    field=form[f"amount-{key}"],
                    text=form.text(key),
                    unsaved=edits.get(package, review.amount) != review.amount,
                )
            )
    return {
        "worklist": worklist,
        "form": form,
        "rows": rows,
        "page": page,
        "view": view,
        "choices": {"show": SHOW, "order": ORDER},
        "faulty": sum(bool(review.faults) for _, review in reviews.values()),
        "highest": max(worklist.amounts.values(), default=None),
        "final_round": len(worklist.standing.history.steps),
    }


def _named(award: Award, package: Vector, reviews: dict[Vector, tuple[int, RowReview]]) -> str:
    return f"row {reviews[package][0]:,}" if package in reviews else award.describe(package)


def _chosen(worklist: Worklist, view: ListView, reviews: list[RowReview], clock: dict[Vector, int]) -> list[RowReview]:
    award = worklist.standing.auction.award
    if view.show == "faulty":
        reviews = [review for review in reviews if review.faults]
    elif view.show == "clock":
        reviews = [review for review in reviews if review.package in clock]
    elif view.show == "capped":
        reviews = [review for review in reviews if review.cap and review.amount == review.cap.amount]
    if (index := award.spectrum.index.get(view.category)) is not None:
        reviews = [review for review in reviews if review.package[index]]
    if view.order == "amount":
        return sorted(reviews, key=lambda review: -review.amount)
    if view.order == "points":
        return sorted(reviews, key=lambda review: -award.points_of(review.package))
    return reviews
