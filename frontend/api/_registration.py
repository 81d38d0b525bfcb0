"""The auction, its award, and its bidders with their money."""

from collections.abc import Iterator

from django.db.models import QuerySet

from auction.models import Auction, Bidder, Deposit, DepositCall, Stage
from frontend.api import _queries, _serializers
from frontend.api._resource import Listing, Resource
from wdp_core.canonical import Json


def of_bidder(bidder: Bidder) -> Json:
    return {"bidder": bidder.pk, "bidder_name": bidder.name}


class Auctions(Listing[Auction]):
    """The one auction that the token opens."""

    name, shape, order = "auctions", _serializers.AuctionSerializer, "created_at"

    def rows(self) -> QuerySet[Auction]:
        return Auction.objects.filter(pk=self.auction.pk)


class OneAuction(Resource):
    """The auction's stage, its public key and the hash of its tie-break seed."""

    name, shape = "auction", _serializers.AuctionSerializer

    def item(self) -> Auction:
        return self.auction


class Award(Resource):
    """The award file, and its categories in order. CSV gives the categories."""

    name, shape, query = "award", _serializers.AwardSerializer, _queries.Formatted

    def item(self) -> Json:
        award = self.auction.award
        categories = zip(award.spectrum.ids, award.reserves, award.points, strict=True)
        return vars(award) | {
            "frozen": self.auction.stage != Stage.REGISTRATION,
            "categories": [{"id": id_, "reserve": reserve, "points": points} for id_, reserve, points in categories],
            "text": self.auction.award_text,
        }

    def columns(self) -> list[str]:
        return ["id", "reserve", "points"]

    def lines(self, item: Json) -> Iterator[Json]:
        yield from item["categories"]


class Bidders(Listing[Bidder]):
    """Every applicant, in the order in which they applied."""

    name, shape, query, order = "bidders", _serializers.BidderSerializer, _queries.BidderQuery, "applied_at"

    def rows(self) -> QuerySet[Bidder]:
        return self.auction.bidders.prefetch_related("deposits")

    def present(self, row: Bidder) -> Json:
        deposit = sum(line.amount for line in row.deposits.all())
        return vars(row) | {"deposit": deposit, "robot": row.robot_seed is not None}


class Deposits(Listing[Deposit]):
    """The ledger of deposits and refunds, oldest first."""

    name, shape, query, order = "deposits", _serializers.DepositSerializer, _queries.OwnedQuery, "at"

    def rows(self) -> QuerySet[Deposit]:
        return Deposit.objects.filter(bidder__auction=self.auction).select_related("bidder")

    def present(self, row: Deposit) -> Json:
        return vars(row) | of_bidder(row.bidder)


class DepositCalls(Listing[DepositCall]):
    """Calls for further deposits, oldest first."""

    name, shape, query, order = "deposit-calls", _serializers.DepositCallSerializer, _queries.CallQuery, "made_at"

    def rows(self) -> QuerySet[DepositCall]:
        return DepositCall.objects.filter(bidder__auction=self.auction).select_related("bidder")

    def present(self, row: DepositCall) -> Json:
        return vars(row) | of_bidder(row.bidder) | {"required_deposit": row.required}
