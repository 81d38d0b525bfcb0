"""Licences, payments and bids as CSV and Excel files. The caller decides who may have which."""

from collections.abc import Callable, Iterator, Sequence

from django.http import Http404, HttpResponse
from django.utils.text import slugify

from assignment.models import Licence
from assignment.queries import settlements
from auction.models import Auction
from auction.rules.signatures import timestamp
from frontend.downloads import table_download
from frontend.public._bids import unsealed_bids
from wdp_core.assignment import describe_run

_Table = Iterator[Sequence[object]]
"""A header, then the rows."""


def download(auction: Auction, table: str, suffix: str) -> HttpResponse:
    if table not in _TABLES:
        raise Http404
    rows = _TABLES[table](auction)
    return table_download(file_name(auction, table), suffix, [str(heading) for heading in next(rows)], rows)


def file_name(auction: Auction, what: str) -> str:
    """A mock auction's files say so in their names."""
    return f"{'mock-' if auction.mock else ''}{slugify(auction.name)[:60] or 'auction'}-{what}"


def _licences(auction: Auction) -> _Table:
    award = auction.award
    yield "bidder", "lots", "frequencies", "currency", "base price", "additional price", "price"
    for licence in Licence.objects.filter(bidder__auction=auction).select_related("bidder").order_by("bidder__name"):
        yield (
            licence.bidder.name,
            award.describe(award.spectrum.vector(licence.package)),
            "; ".join(f"{run.category}: {describe_run(award.spectrum, run)}" for run in licence.runs),
            award.currency,
            licence.base_price,
            licence.additional_price,
            licence.price,
        )


def _payments(auction: Auction) -> _Table:
    yield "bidder", "status", "currency", "licence price", "held", "to pay", "to refund"
    for line in settlements(auction):
        bidder = line.bidder
        yield bidder.name, bidder.status, auction.award.currency, line.price, line.deposit, line.to_pay, line.to_refund


def _bids(auction: Auction) -> _Table:
    ids = auction.award.spectrum.ids
    yield "round", "kind", "status", "received (UTC)", "bidder", "amount", "bid for", *ids
    for bid, lines in unsealed_bids(auction):
        round_, received = bid.round, timestamp(bid.received_at)
        for line in lines:
            package = line.row.get("package")
            lots = [None if package is None else package.get(category, 0) for category in ids]
            yield round_.number, round_.kind, line.status, received, line.bidder, line.amount, line.what, *lots


_TABLES: dict[str, Callable[[Auction], _Table]] = {"licences": _licences, "payments": _payments, "bids": _bids}
