"""Setting up an award: by upload or in the browser, with its faults in place and a preview before it counts."""

import math
import re
from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from auction.award import Award
from auction.award_file import decode_award, parse_award
from auction.errors import BadInput, Refusal
from auction.examples import example_names, example_text
from auction.models import Auction, Membership
from auction.services import auctions
from frontend import access
from frontend.console._fields import form_of
from frontend.console._steps import fingerprint
from frontend.forms import Form
from frontend.public._catalogue import catalogue
from wdp_core.sizing import plain_count
from wdp_core.tables import band_tables

_LINE = re.compile(r"line (\d+)")


def examples() -> dict[str, Award]:
    return {name: parse_award(example_text(name)) for name in example_names()}


@access.official
def new(request: HttpRequest) -> HttpResponse:
    chosen = request.GET.get("example", "")
    chosen = chosen if chosen in example_names() else example_names()[0]

    def adopt(text: str) -> Auction:
        auction = auctions.create_auction(access.user_of(request), text)
        messages.success(request, "The auction has been created, and is open for applications.")
        return auction

    return _edit(request, "console/new.html", example_text(chosen), adopt, examples=examples(), chosen=chosen)


@access.auctioneer
def award_page(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    return render(request, "console/award.html", _preview(auction.award))


@access.auctioneer
def replace(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    def adopt(text: str) -> Auction:
        replaced = auctions.replace_award(membership.user, auction, text)
        messages.success(request, "The award has been replaced.")
        return replaced

    current = fingerprint(auction.award_text)
    overtaken = request.POST.get("base", current) != current
    return _edit(request, "console/replace.html", auction.award_text, adopt, hold=overtaken, base=current)


def _edit(
    request: HttpRequest,
    template: str,
    initial: str,
    adopt: Callable[[str], Auction],
    *,
    hold: bool = False,
    **context: Any,
) -> HttpResponse:
    """Only the very text that was previewed is saved: after any edit, the answer is another preview."""
    editor = forms.Textarea(attrs={"rows": 26, "class": "mono", "spellcheck": "false", "wrap": "off"})
    form = form_of(
        request,
        file=forms.FileField(label="Upload an award file", required=False, help_text="It replaces the text below."),
        text=forms.CharField(label="The award, in TOML", strip=False, required=False, initial=initial, widget=editor),
    )
    if form.is_valid() and (text := _text(form)) is not None:
        try:
            award = auctions.check_award(text)
            if "save" in request.POST and not hold and request.POST.get("seen") == fingerprint(text):
                return redirect("console:home", adopt(text).pk)
            context |= _preview(award) | {"seen": fingerprint(text), "edited": "save" in request.POST and not hold}
        except Refusal as refusal:
            form.refuse(refusal, field="text")
            context["faulty_lines"] = _faulty_lines(text, refusal)
    return render(request, template, context | {"form": form, "overtaken": hold})


def _text(form: Form) -> str | None:
    """The text to check, which the editor then holds. None if an upload cannot be read."""
    text: str = form.cleaned_data["text"]
    if upload := form.cleaned_data["file"]:
        try:
            text = decode_award(upload.read(), upload.name)
        except Refusal as refusal:
            form.refuse(refusal, field="file")
            return None
    text = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))
    form.data = {"text": text}
    return text


def _faulty_lines(text: str, refusal: Refusal) -> list[dict[str, Any]]:
    lines = dict(enumerate(text.split("\n"), 1))
    causes: dict[int, list[str]] = {}
    for fault in refusal.faults if isinstance(refusal, BadInput) else ():
        if (found := _LINE.match(fault.place)) and int(found[1]) in lines:
            causes.setdefault(int(found[1]), []).append(fault.cause)
    return [{"number": number, "text": lines[number][:300], "causes": causes[number]} for number in sorted(causes)]


def _preview(award: Award) -> dict[str, Any]:
    spectrum = award.spectrum
    counts: list[tuple[str, int | None]] = [(f"Band {t.band.id}", t.count) for t in band_tables(spectrum)]
    if sum(len(spectrum.placed_in(band.id)) for band in spectrum.bands) < len(spectrum.ids):
        counts.append(("Plain categories", plain_count(spectrum)))
    known = [count for _, count in counts if count is not None]
    total = math.prod(known) if len(known) == len(counts) else None
    return {
        "preview": award,
        "catalogue": catalogue(award),
        "counts": [(name, _count(n)) for name, n in counts],
        "total": _count(total),
    }


def _count(vectors: int | None) -> str:
    if vectors is None:
        return "Too many to count"
    return f"{vectors:,}" if vectors < 10**15 else f"Over 10^{math.floor(math.log10(vectors - 1))}"
