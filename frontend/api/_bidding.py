"""Rounds and bids. A round is over when it has closed or been voided; before that, nothing of its bids shows."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q, QuerySet

from assignment.rules import option_from
from bidding.models import Bid, ProxyBid, Round, RoundKind, RoundState
from frontend.api import _queries, _serializers
from frontend.api._outcomes import runs_json
from frontend.api._registration import of_bidder
from frontend.api._resource import Listing
from wdp_core.canonical import Json

_FIGURES = ("prices", "demand", "excess")


class Rounds(Listing[Round]):
    """Every round with its prices, and once it has closed its demand and excess demand. CSV leaves out the seats."""

    name, shape, query, order = "rounds", _serializers.RoundSerializer, _queries.RoundQuery, "created_at"

    def rows(self) -> QuerySet[Round]:
        return self.auction.rounds.prefetch_related("seats")

    def present(self, row: Round) -> Json:
        ids, over = self.auction.award.spectrum.ids, row.void or row.state == RoundState.CLOSED
        figures = {key: dict(zip(ids, getattr(row, key), strict=False)) or None for key in _FIGURES}
        seats = [
            {"bidder": seat.bidder_id, "eligibility": seat.eligibility, "extended": seat.extended if over else None}
            # Not in the database's order, which an extension would change.
            for seat in sorted(row.seats.all(), key=lambda seat: seat.bidder_id)
        ]
        return vars(row) | figures | {"seats": seats}

    def columns(self) -> list[str]:
        plain = [column for column in super().columns() if column not in (*_FIGURES, "seats")]
        return plain + [column for key in _FIGURES for column in self.category_columns(key)]

    def lines(self, item: Json) -> Iterator[Json]:
        yield item | {"seats": None}


class Bids(Listing[Bid]):
    """The confirmed bids of all rounds that have closed or been voided, oldest first.

    CSV has a line for each row of a list. Refused bids are in the log, with the kind `bid.refused`.
    """

    name, shape, query, order = "bids", _serializers.BidSerializer, _queries.BidQuery, "received_at"

    def rows(self) -> QuerySet[Bid]:
        over = Q(round__state=RoundState.CLOSED) | Q(round__void=True)
        proxy = ProxyBid.objects.filter(round=OuterRef("round"), bidder=OuterRef("bidder"), state="approved")
        bids = Bid.objects.filter(over, round__auction=self.auction).select_related("round", "bidder")
        return bids.annotate(by_proxy=Exists(proxy))

    def present(self, row: Bid) -> Json:
        round_ = row.round
        particulars = {
            "round": round_.pk,
            "round_kind": round_.kind,
            "round_number": round_.number,
            "void": round_.void,
            "counts": not round_.void and row.bidder.bids_stand,
            "rows": [self._row(round_, each) for each in row.content.get("bids", [row.content])],
        }
        return vars(row) | of_bidder(row.bidder) | particulars

    def columns(self) -> list[str]:
        return [*super().columns()[:-1], "amount", *self.category_columns("package"), "band", "runs"]

    def lines(self, item: Json) -> Iterator[Json]:
        for row in item["rows"] or [{}]:
            yield item | row | {"rows": None}

    def _row(self, round_: Round, row: Json) -> Json:
        if round_.kind == RoundKind.ASSIGNMENT:
            return row | {"package": None, "runs": runs_json(self.auction, option_from(row["option"]))}
        return row | {"band": None, "runs": None}
