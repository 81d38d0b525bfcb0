"""Clock rounds: bids, the result of a round, the next prices, and the end of the clock."""

from auction.errors import WrongTime
from auction.models import Auction, Bidder, User
from auction.rules.packages import MalformedPackage, package_from
from auction.rules.text import clean_reason
from auction.services.acts import Act, Actor
from bidding.models import Bid, Round, RoundKind
from bidding.queries import clock_history, closed_clock_rounds, standing_bids
from bidding.rules.activity import check_clock_package
from bidding.rules.content import clock_content
from bidding.rules.prices import check_prices, next_prices
from bidding.services.bids import check_bid, confirm_bid, require_kind
from bidding.services.procedures import Procedure
from bidding.services.rounds import create_round, presiding
from wdp_core.canonical import Json
from wdp_core.excess import excess_demand
from wdp_core.spectrum import Vector


def check_clock_bid(bidder: Bidder, round_: Round, package: Vector) -> None:
    check_bid(bidder, round_, _content(round_, package))


def place_clock_bid(actor: User, round_: Round, package: Vector) -> Bid:
    """Bid at the prices of this very round. If it is no longer open the bid is refused, never carried over."""
    return confirm_bid(actor, round_, _content(round_, package))


def set_prices(actor: Actor, round_: Round, prices: Vector, *, reason: str) -> Round:
    """Replace the proposed prices of a clock round that has not opened."""
    with presiding(actor, round_, *Round.WAITING) as (act, round_):
        award, previous = act.auction.award, _previous(act, round_)
        check_prices(award, previous.price_vector, tuple(previous.excess), prices)
        round_.prices = list(prices)
        round_.save(update_fields=["prices"])
        by_id = dict(zip(award.spectrum.ids, prices, strict=True))
        act.log("prices.set", round=str(round_.pk), prices=by_id, reason=clean_reason(reason))
        return round_


def end_clock(actor: Actor, round_: Round, *, reason: str) -> Round:
    """Call off this clock round, which has not opened, and return the supplementary round that takes its place."""
    with presiding(actor, round_, *Round.WAITING) as (act, round_):
        final = _previous(act, round_)
        round_.void = True
        round_.save(update_fields=["void"])
        act.log("clock.ended", round=str(round_.pk), reason=clean_reason(reason))
        supplementary = _create_supplementary_round(act, final)
        act.sign_head("Clock ended early")
        return supplementary


def _previous(act: Act, round_: Round) -> Round:
    if round_.kind != RoundKind.CLOCK:
        raise WrongTime("The clock has ended.")
    previous = closed_clock_rounds(act.auction).last()
    if previous is None:
        raise WrongTime("Round 1 must be run, and at the reserve prices.")
    return previous


def _content(round_: Round, package: Vector) -> Json:
    require_kind(round_, RoundKind.CLOCK)
    return clock_content(round_.auction.award, round_.price_vector, package)


def _check(auction: Auction, round_: Round, bidder: Bidder, content: Json) -> None:
    award, prices = auction.award, round_.price_vector
    package = package_from(award, content["package"])
    if content != clock_content(award, prices, package):
        raise MalformedPackage("The round's prices changed before it opened. Check the bid again.")
    check_clock_package(award, bidder.name, clock_history(auction, bidder), prices, package)


def _conclude(act: Act, round_: Round) -> None:
    award, spectrum = act.auction.award, act.auction.award.spectrum
    bids = standing_bids(act.auction).filter(round=round_).order_by("bidder__name")
    packages = {bidder: spectrum.vector(counts) for bidder, counts in bids.values_list("bidder", "content__package")}
    demand, excess = spectrum.total(packages.values()), excess_demand(spectrum, list(packages.values()))
    round_.demand, round_.excess = list(demand), list(excess)
    round_.save(update_fields=["demand", "excess"])
    act.log("clock.result", round=str(round_.pk), demand=spectrum.counts(demand), excess=spectrum.counts(excess))
    if not any(excess):
        _create_supplementary_round(act, round_)
        return
    seats = round_.seats.filter(bidder__excluded=False, bidder__defaulted=False).values_list("bidder", "eligibility")
    kept = {bidder: min(points, award.points_of(packages.get(bidder, spectrum.empty))) for bidder, points in seats}
    prices = next_prices(award, round_.price_vector, demand, excess)
    create_round(act, RoundKind.CLOCK, round_.number + 1, {bidder: n for bidder, n in kept.items() if n}, prices)


def _create_supplementary_round(act: Act, final: Round) -> Round:
    first_bids = standing_bids(act.auction).filter(round__number=1, bidder__excluded=False, bidder__defaulted=False)
    rows = first_bids.values_list("bidder", "bidder__initial_eligibility", "content__package")
    entered = {bidder: eligibility for bidder, eligibility, package in rows if package}
    return create_round(act, RoundKind.SUPPLEMENTARY, final.number + 1, entered)


PROCEDURE = Procedure(check=_check, conclude=_conclude)
