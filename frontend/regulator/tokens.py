"""A regulator's API tokens, and the list of what has been read."""

from datetime import timedelta
from uuid import UUID

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from auction import clock
from auction.errors import Refusal
from auction.models import Auction, Membership, Reading
from auction.services.tokens import LONGEST_LIFE, create_token, revoke_token
from frontend import access
from frontend.forms import Form


class _TokenForm(Form):
    name = forms.CharField(label="Name", help_text="What it is for. The name goes on the record.", max_length=200)
    days = forms.IntegerField(
        label="Days until it expires",
        help_text=f"From 1 to {LONGEST_LIFE.days}.",
        initial=30,
        min_value=1,
        max_value=LONGEST_LIFE.days,
        widget=forms.NumberInput(attrs={"class": "lots"}),
    )


@access.regulator
@require_http_methods(["GET", "HEAD", "POST"])
def manage(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    form = _TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.refusals():
            life = timedelta(days=form.cleaned_data["days"])
            token, secret = create_token(membership.user, auction, form.cleaned_data["name"], life=life)
            # Shown in this answer alone: a redirect would have to keep the secret in the session.
            address = settings.BANDCLOCK_BASE_URL + reverse("api:record", args=[auction.pk])
            return render(request, "regulator/new_token.html", {"token": token, "secret": secret, "address": address})
    tokens = membership.tokens.annotate(used_at=Max("readings__minute")).order_by("-created_at")
    return render(request, "regulator/tokens.html", {"form": form, "tokens": tokens, "now": clock.now()})


@access.regulator
@require_POST
def revoke(request: HttpRequest, auction: Auction, membership: Membership, token_id: UUID) -> HttpResponse:
    token = get_object_or_404(membership.tokens, pk=token_id)
    try:
        revoke_token(membership.user, token)
    except Refusal:
        messages.info(request, f"The token “{token.name}” had already been revoked.")
    else:
        messages.success(request, f"The token “{token.name}” has been revoked.")
    return redirect("regulator:tokens", auction.pk)


@access.regulator
@require_safe
def reads(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    readings = Reading.objects.filter(membership__auction=auction, count__gt=0)
    pages = Paginator(readings.select_related("membership__user", "token", "head"), 50)
    return render(request, "regulator/reads.html", {"page": pages.get_page(request.GET.get("page"))})
