"""What a bidder won and why it pays what it does. Only its own part of an approved outcome leaves this module."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from django.http import HttpRequest, HttpResponse

from assignment.models import Licence
from assignment.queries import Settlement
from assignment.rules import option_from
from auction.models import Auction, BidderStatus, Membership, Stage
from auction.services.deposits import deposit_of
from bidding.models import Outcome
from frontend import access
from frontend.band_plan import band_plan_svg
from frontend.bidder.plans import band_title
from frontend.bidder.screens import show
from frontend.bidder.shown_bids import name_option
from frontend.bidder.standing import Standing, standing_of
from wdp_core.canonical import Json
from wdp_core.spectrum import Money


@dataclass(frozen=True)
class PriceParts:
    """A price as whole amounts that add up to it."""

    bid: Money
    reserve: Money
    opportunity_cost: Money
    to_reserve: Money
    core_share: Money
    rounding: Money
    price: Money

    @property
    def saving(self) -> Money:
        return self.bid - self.price


@dataclass(frozen=True)
class Winning:
    package: str
    base: PriceParts


@dataclass(frozen=True)
class _Placement:
    band: str
    words: str
    plan: str
    additional: PriceParts


@access.bidder
def results(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    standing = standing_of(membership)
    bidder, complete = standing.bidder, auction.stage == Stage.COMPLETE
    return show(
        request,
        standing,
        "results",
        decided=auction.stage in (Stage.ASSIGNMENT, Stage.LICENSING, Stage.COMPLETE),
        won=winning_of(standing),
        placements=list(_placements(standing)),
        settlement=complete and Settlement(bidder, Licence.objects.filter(bidder=bidder).first(), deposit_of(bidder)),
    )


def winning_of(standing: Standing) -> Winning | None:
    award = standing.auction.award
    for winner in _approved(standing, Outcome.Kind.PRINCIPAL).get("winners", ()):
        if winner["bidder"] == standing.bidder.name:
            package = award.describe(award.spectrum.vector(winner["package"]))
            return Winning(package, _parts(winner, winner["reserve"], winner["base_price"]))
    return None


def _placements(standing: Standing) -> Iterator[_Placement]:
    award = standing.auction.award
    for band in _approved(standing, Outcome.Kind.ASSIGNMENT).get("bands", ()):
        for placement in band["placements"]:
            if placement["bidder"] == standing.bidder.name:
                runs = option_from(placement["option"])
                plan = band_plan_svg(award.spectrum, band["band"], runs, title=f"Your licence in {band['band']}")
                parts = _parts(placement, 0, placement["additional_price"])
                yield _Placement(band_title(award, band["band"]), name_option(award, runs), plan, parts)


def _approved(standing: Standing, kind: Outcome.Kind) -> Json:
    # Outcomes go by name, and an applicant that was never qualified may have the same name as a winner.
    if standing.bidder.status != BidderStatus.QUALIFIED:
        return {}
    outcome = standing.auction.outcomes.filter(kind=kind, void=False, approved_at__isnull=False).first()
    return outcome.data if outcome else {}


def _parts(entry: Json, reserve: Money, price: Money) -> PriceParts:
    alone, exact = entry["vickrey_price"], math.ceil(Fraction(entry["exact_price"]))
    least = max(alone, reserve)
    return PriceParts(entry["bid"], reserve, alone, least - alone, exact - least, price - exact, price)
