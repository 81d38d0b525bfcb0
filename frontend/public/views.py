"""What anyone may read. Until publication nothing here names a bidder, unless the award file does."""

import io
from typing import Any
from uuid import UUID

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from auction.models import Auction, Stage
from auction.services.heads import open_heads
from frontend import access
from frontend.accounts.home import home_of
from frontend.downloads import json_download
from frontend.public import _exports
from frontend.public._bids import bids_page, round_list
from frontend.public._catalogue import catalogue
from frontend.public._results import results_of
from frontend.public._wording import package_rules, percent
from frontend.record import record_download


@access.public
def home(request: HttpRequest, auction: Auction) -> HttpResponse:
    return _page(
        request,
        auction,
        "home",
        announcements=auction.announcements.filter(public=True),
        stage_labels=Stage.labels,
        stage_index=Stage.values.index(auction.stage),
    )


@access.public
def rules(request: HttpRequest, auction: Auction) -> HttpResponse:
    award, chosen = auction.award, auction.award.rules
    return _page(
        request,
        auction,
        "rules",
        rules=chosen,
        catalogue=catalogue(award),
        package_rules=package_rules(award),
        flat_rise=percent(chosen.increment_percent),
        least_rise=percent(chosen.least_increment_percent),
        greatest_rise=percent(chosen.greatest_increment_percent),
    )


@access.public
def lots(request: HttpRequest, auction: Auction) -> HttpResponse:
    return _page(request, auction, "lots", catalogue=catalogue(auction.award))


@access.public
def award_file(request: HttpRequest, auction: Auction) -> FileResponse:
    text, name = io.BytesIO(auction.award_text.encode()), _exports.file_name(auction, "award.toml")
    return FileResponse(text, content_type="application/toml", as_attachment=True, filename=name)


@access.public
def signatures(request: HttpRequest, auction: Auction) -> HttpResponse:
    return _page(request, auction, "signatures", heads=[head.signed for head in open_heads(auction).reverse()])


@access.public
def heads_file(request: HttpRequest, auction: Auction) -> HttpResponse:
    return json_download(_exports.file_name(auction, "heads"), [head.signed for head in open_heads(auction)])


@access.public
def results(request: HttpRequest, auction: Auction) -> HttpResponse:
    if not auction.published_at:
        return _page(request, auction, "unpublished")
    return _page(request, auction, "results", results=results_of(auction), rounds=round_list(auction))


@access.public
def round_page(request: HttpRequest, auction: Auction, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(_published(auction).rounds, pk=round_id)
    figures = list(zip(auction.award.spectrum.ids, round_.prices, round_.demand, round_.excess, strict=False))
    return _page(request, auction, "round", round=round_, figures=figures, page=bids_page(request, auction, round_))


@access.public
def export(request: HttpRequest, auction: Auction, table: str) -> HttpResponse:
    return _exports.download(_published(auction), table, "csv")


@access.public
def record(request: HttpRequest, auction: Auction) -> HttpResponse:
    return record_download(_published(auction))


def _published(auction: Auction) -> Auction:
    if not auction.published_at:
        raise Http404
    return auction


def _page(request: HttpRequest, auction: Auction, name: str, **context: Any) -> HttpResponse:
    own = None
    if request.user.is_authenticated:
        own = auction.memberships.filter(user=access.user_of(request), revoked=False).first()
    return render(request, f"public/{name}.html", context | {"own": own, "own_home": own and home_of(own)})
