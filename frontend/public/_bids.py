"""Bids as lines of a table, for the auctioneer once their round has closed and for the public once published."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from django.core.paginator import Page, Paginator
from django.db.models import Count, QuerySet
from django.http import HttpRequest

from assignment.rules import describe_option, option_from
from auction.award import Award
from auction.models import Auction, Stage
from bidding.models import Bid, Round, RoundState
from wdp_core.canonical import Json
from wdp_core.spectrum import Money

_PAGE = 200
_STANDS = "stands"


@dataclass(frozen=True)
class BidLine:
    """One package or option. An empty list is one line without an amount."""

    award: Award
    bidder: str
    status: str
    row: Json

    @property
    def falls(self) -> bool:
        return self.status != _STANDS

    @property
    def amount(self) -> Money | None:
        return self.row.get("amount")

    @property
    def what(self) -> str:
        if "option" in self.row:
            return f"{self.row['band']}: {describe_option(self.award, option_from(self.row['option']))}"
        if "package" in self.row:
            return self.award.describe(self.award.spectrum.vector(self.row["package"]))
        return "an empty list"


def is_unsealed(auction: Auction, round_: Round) -> bool:
    """A round voided while open never closes, and its re-run is the same round, so it is sealed to the very end."""
    return round_.state == RoundState.CLOSED or auction.stage == Stage.COMPLETE


def content_lines(award: Award, bidder: str, content: Json, status: str = _STANDS) -> list[BidLine]:
    return [BidLine(award, bidder, status, row) for row in content.get("bids", [content]) or [{}]]


def unsealed_bids(auction: Auction, round_: Round | None = None) -> Iterator[tuple[Bid, list[BidLine]]]:
    """In the order of the rounds, then of the bidders."""
    bids = Bid.objects.filter(round__auction=auction).select_related("round", "bidder")
    award = auction.award
    for bid in (bids.filter(round=round_) if round_ else bids).order_by("round", "bidder__name"):
        if is_unsealed(auction, bid.round):
            status = "void" if bid.round.void else _STANDS if bid.bidder.bids_stand else "struck out"
            yield bid, content_lines(award, bid.bidder.name, bid.content, status)


def bids_page(request: HttpRequest, auction: Auction, round_: Round) -> Page[BidLine]:
    return paged(request, [line for _, lines in unsealed_bids(auction, round_) for line in lines])


def paged(request: HttpRequest, lines: list[BidLine]) -> Page[BidLine]:
    return Paginator(lines, _PAGE).get_page(request.GET.get("page"))


def round_list(auction: Auction) -> QuerySet[Round]:
    return auction.rounds.annotate(bid_count=Count("bids")).order_by("number", "created_at")
