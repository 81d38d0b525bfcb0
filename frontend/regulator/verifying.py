"""The regulator's first page, and the verifications that it starts."""

from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from auction.models import Auction, Membership
from auction.services.readings import note_read
from auction.services.verifications import request_verification
from frontend import access
from frontend.forms import Form
from frontend.record import DOWNLOADS_PER_MINUTE

_RECENT = 10


class _VerifyForm(Form):
    independent = forms.BooleanField(
        label="Use the independent solver",
        help_text="HiGHS finds the winners and prices by another method. On a large award it takes much longer.",
        required=False,
    )


@access.regulator
@require_http_methods(["GET", "HEAD", "POST"])
def home(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    form = _VerifyForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.refusals():
            head = note_read(membership, "verification", per_minute=DOWNLOADS_PER_MINUTE)
            verification = request_verification(membership, head, independent=form.cleaned_data["independent"])
            return redirect("regulator:verification", auction.pk, verification.pk)
    context = {
        "form": form,
        "head": auction.heads.latest("seq"),
        "verifications": membership.verifications.select_related("head").reverse()[:_RECENT],
    }
    return render(request, "regulator/home.html", context)


@access.regulator
@require_safe
def result(request: HttpRequest, auction: Auction, membership: Membership, verification_id: UUID) -> HttpResponse:
    verification = get_object_or_404(membership.verifications.select_related("head"), pk=verification_id)
    return render(request, "regulator/verification.html", {"verification": verification, "report": verification.report})


@access.regulator
@access.polled
@require_safe
def state(request: HttpRequest, auction: Auction, membership: Membership, verification_id: UUID) -> HttpResponse:
    return JsonResponse({"version": get_object_or_404(membership.verifications, pk=verification_id).state})
