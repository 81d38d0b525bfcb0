"""Browsing and downloading the log, up to the latest signed head."""

import json
from datetime import datetime

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from auction.models import Auction, Head, LogEntry
from frontend import access
from frontend.forms import Form
from frontend.record import DOWNLOADS_PER_MINUTE, record_download
from frontend.regulator._reading import reads
from wdp_core.canonical import Json

_PAGE = 50


class _Names:
    """What the ids in entries stand for."""

    def __init__(self, auction: Auction) -> None:
        self._names = {str(bidder.pk): bidder.name for bidder in auction.bidders.all()}
        self._names |= {str(round_.pk): str(round_) for round_ in auction.rounds.all()}
        self._names |= {str(user): name for user, name in auction.memberships.values_list("user", "user__name")}

    def describe(self, entry: LogEntry) -> Json:
        content = entry.content
        data, actor = content["data"], content["actor"]
        subjects = (self._names.get(data.get(key) or "") for key in ("round", "bidder", "user"))
        return content | {
            "hash": entry.hash,
            "at": datetime.fromisoformat(content["at"]),
            "by": self._names.get(actor["user"], "The system"),
            "about": ", ".join(filter(None, subjects)),
            "note": next(filter(None, map(data.get, ("reason", "message", "error", "title", "stage"))), ""),
        }


@access.regulator
@require_safe
@reads("log")
def entries(request: HttpRequest, auction: Auction, head: Head) -> HttpResponse:
    shown = auction.log.filter(seq__lte=head.seq)
    form = Form(request.GET)
    kinds = shown.order_by("kind").values_list("kind", "kind").distinct()
    form.fields["kind"] = forms.ChoiceField(label="Kind of entry", choices=[("", "All kinds"), *kinds], required=False)
    if form.is_valid() and form.cleaned_data["kind"]:
        shown = shown.filter(kind=form.cleaned_data["kind"])
    page = Paginator(shown.reverse(), _PAGE).get_page(request.GET.get("page"))
    context = {"form": form, "head": head, "page": page, "entries": list(map(_Names(auction).describe, page))}
    return render(request, "regulator/log.html", context)


@access.regulator
@require_safe
@reads("log")
def entry(request: HttpRequest, auction: Auction, head: Head, seq: int) -> HttpResponse:
    described = _Names(auction).describe(get_object_or_404(auction.log, seq=seq, seq__lte=head.seq))
    text = json.dumps(described["data"], indent=2, ensure_ascii=False)
    return render(request, "regulator/entry.html", {"entry": described, "text": text, "head": head})


@access.regulator
@require_safe
@reads("record", per_minute=DOWNLOADS_PER_MINUTE)
def record(request: HttpRequest, auction: Auction, head: Head) -> HttpResponse:
    return record_download(auction, head)
