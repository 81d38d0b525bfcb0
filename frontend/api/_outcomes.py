"""The outcomes of the two stages, and the licences."""

from collections.abc import Iterable, Iterator

from django.db.models import QuerySet
from rest_framework.exceptions import NotFound

from assignment.models import Licence
from assignment.rules import option_from
from auction.models import Auction
from bidding.models import Outcome
from bidding.queries import outcome_of
from frontend.api import _queries, _serializers
from frontend.api._registration import of_bidder
from frontend.api._resource import Listing, Resource
from wdp_core.assignment import describe_run
from wdp_core.canonical import Json
from wdp_core.spectrum import Run


def runs_json(auction: Auction, runs: Iterable[Run]) -> list[Json]:
    return [run._asdict() | {"description": describe_run(auction.award.spectrum, run)} for run in runs]


def _solved(auction: Auction, kind: Outcome.Kind) -> Outcome:
    if (outcome := outcome_of(auction, kind)) is None:
        raise NotFound(f"The {kind.label.lower()} has not been solved yet.")
    return outcome


class PrincipalOutcome(Resource):
    """The winners with their Vickrey and base prices, and the binding coalitions. CSV gives the winners.

    It shows as soon as it is solved. Outcomes that were voided are in the log.
    """

    name, shape, query = "principal-outcome", _serializers.PrincipalOutcomeSerializer, _queries.Formatted

    def item(self) -> Json:
        outcome = _solved(self.auction, Outcome.Kind.PRINCIPAL)
        return {**vars(outcome), **outcome.data}

    def columns(self) -> list[str]:
        figures = ["bid", "reserve", "vickrey_price", "exact_price", "base_price"]
        return ["bidder_name", *figures, *self.category_columns("package")]

    def lines(self, item: Json) -> Iterator[Json]:
        yield from item["winners"]


class AssignmentOutcome(Resource):
    """Each winner's place in each band, with its Vickrey and additional price. CSV gives the placements."""

    name, shape, query = "assignment-outcome", _serializers.AssignmentOutcomeSerializer, _queries.Formatted

    def item(self) -> Json:
        outcome = _solved(self.auction, Outcome.Kind.ASSIGNMENT)
        placements = [
            placement | {"band": band["band"], "runs": runs_json(self.auction, option_from(placement["option"]))}
            for band in outcome.data["bands"]
            for placement in band["placements"]
        ]
        return vars(outcome) | {"placements": placements}

    def columns(self) -> list[str]:
        return list(_serializers.PlacementSerializer().fields)

    def lines(self, item: Json) -> Iterator[Json]:
        yield from item["placements"]


class Licences(Listing[Licence]):
    """The licences, by bidder's name. There are none until the assignment outcome is approved."""

    name, shape, query, order = "licences", _serializers.LicenceSerializer, _queries.OwnedQuery, "bidder__name"

    def rows(self) -> QuerySet[Licence]:
        return Licence.objects.filter(bidder__auction=self.auction).select_related("bidder")

    def present(self, row: Licence) -> Json:
        return vars(row) | of_bidder(row.bidder) | {"runs": runs_json(self.auction, row.runs), "price": row.price}

    def columns(self) -> list[str]:
        return [*(column for column in super().columns() if column != "package"), *self.category_columns("package")]
