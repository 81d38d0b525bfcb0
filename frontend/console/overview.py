"""The console's first page: where the auction stands, and the one thing to do next."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from auction.models import Auction, Membership, Stage
from bidding.models import Round
from bidding.queries import closed_clock_rounds
from bidding.services.start import checklist
from frontend import access
from frontend.console._demand import round_result
from frontend.console._situation import Situation, round_basis
from frontend.console._steps import fingerprint
from frontend.console.bidders import bidder_lines
from frontend.console.timing import opening_form
from frontend.public._results import results_of

_LIVE_PARTS = {"live": "console/overview/seats.html", "solving": "console/overview/progress.html"}


@access.auctioneer
def home(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    now = Situation(auction)
    context: dict[str, Any] = {
        "now": now,
        "round": now.round,
        "stage_labels": Stage.labels,
        "stage_index": Stage.values.index(auction.stage),
        "seen": now.round and fingerprint(round_basis(now.round)),
    }
    if now.phase == "registration":
        context |= _before_start(auction)
    elif now.phase == "waiting" and now.round:
        context |= _before_round(request, auction, now.round)
    elif now.phase in ("approval", "complete"):
        context["results"] = results_of(auction)
    return render(request, f"console/overview/{now.phase}.html", context)


@access.auctioneer
@access.polled
def state(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    now = Situation(auction)
    part = _LIVE_PARTS.get(now.phase)
    context = {"now": now, "round": now.round, "auction": auction, "award": auction.award}
    return JsonResponse({"version": now.version, "live": render_to_string(part, context) if part else ""})


def _before_start(auction: Auction) -> dict[str, Any]:
    checks, lines = checklist(auction), bidder_lines(auction)
    return {
        "checks": checks,
        "blocked": any(check.blocking and check.problems for check in checks),
        "lines": lines,
        "to_review": next((line.bidder for line in lines if line.needs_review), None),
    }


def _before_round(request: HttpRequest, auction: Auction, round_: Round) -> dict[str, Any]:
    previous = closed_clock_rounds(auction).filter(number=round_.number - 1).first()
    return {
        "opening": opening_form(request, auction, round_),
        "seat_count": round_.seats.filter(bidder__excluded=False, bidder__defaulted=False).count(),
        "result": previous and round_result(auction, previous, round_),
    }
