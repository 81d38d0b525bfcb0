"""Bids and outcomes as the database, the log and receipts hold them."""

from collections.abc import Iterable

from auction.award import Award
from auction.rules.amounts import BadAmount
from auction.rules.packages import MalformedPackage, package_from
from bidding.rules.caps import PackageBid, highest_bids
from wdp_core.canonical import Json
from wdp_core.problem import Allocation, Bid, Outcome
from wdp_core.spectrum import Money, Vector, dot

_LARGEST_NUMBER = 10**30
"""Far past any lawful amount. It only keeps a refused bid small enough to log."""


def whole_amount(amount: Money) -> Money:
    if type(amount) is not int or abs(amount) > _LARGEST_NUMBER:
        raise BadAmount("An amount must be a whole number of currency units, of at most 16 digits.", field="amount")
    return amount


def clock_content(award: Award, prices: Vector, package: Vector) -> Json:
    return {"package": _counts(award, package), "amount": dot(prices, package)}


def supplementary_content(award: Award, rows: Iterable[PackageBid]) -> Json:
    return {"bids": [{"package": _counts(award, package), "amount": whole_amount(amount)} for package, amount in rows]}


def package_bids(award: Award, content: Json) -> list[PackageBid]:
    """The rows of a supplementary list, or the one row of a clock bid."""
    rows = content.get("bids", [content])
    return [PackageBid(package_from(award, row["package"]), row["amount"]) for row in rows]


def principal_bids(award: Award, contents: Iterable[tuple[str, Json]]) -> tuple[Bid, ...]:
    """Each bidder's highest bid on each package, from all the clock and supplementary bids that stand."""
    rows: dict[str, list[PackageBid]] = {}
    for bidder, content in contents:
        rows.setdefault(bidder, []).extend(row for row in package_bids(award, content) if any(row.package))
    return tuple(Bid(bidder, *row) for bidder in sorted(rows) for row in highest_bids(rows[bidder]).items())


def allocation_json(award: Award, allocation: Allocation) -> Json:
    return {"bids": [_bid_json(award, bid) for bid in allocation.bids], "engine": allocation.engine}


def allocation_from(award: Award, data: Json) -> Allocation:
    bids = (Bid(bid["bidder"], award.spectrum.vector(bid["package"]), bid["amount"]) for bid in data["bids"])
    return Allocation(tuple(bids), data["engine"])


def outcome_json(award: Award, outcome: Outcome) -> Json:
    """Exact prices are written as fractions, such as "31000/3"."""
    return {
        "total_bid": outcome.total_bid,
        "engine": outcome.engine,
        "winners": [
            {
                "bidder": winner.bidder,
                "package": award.spectrum.counts(winner.package),
                "bid": winner.bid,
                "reserve": winner.reserve,
                "vickrey_price": winner.vickrey_price,
                "exact_price": str(winner.exact_price),
                "base_price": winner.base_price,
            }
            for winner in outcome.winners
        ],
        "coalitions": [
            {
                "winners": list(coalition.winners),
                "opportunity_cost": coalition.opportunity_cost,
                "rival_bids": [_bid_json(award, bid) for bid in coalition.rival_bids],
            }
            for coalition in outcome.coalitions
        ],
    }


def holdings_in(award: Award, outcome: Json) -> dict[str, Vector]:
    """Each winner's package in a principal outcome."""
    return {winner["bidder"]: award.spectrum.vector(winner["package"]) for winner in outcome["winners"]}


def _bid_json(award: Award, bid: Bid) -> Json:
    return {"bidder": bid.bidder, "package": award.spectrum.counts(bid.package), "amount": bid.amount}


def _counts(award: Award, package: Vector) -> dict[str, int]:
    ids = award.spectrum.ids
    if len(package) != len(ids):
        raise MalformedPackage(f"A package needs a count for each of the {len(ids)} categories.")
    return award.spectrum.counts(package_from(award, dict(zip(ids, package, strict=True))))
