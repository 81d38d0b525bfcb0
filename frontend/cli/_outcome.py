"""The result of `solve`, as JSON and as a table."""

from auction.award import Award
from frontend.cli.output import print_table
from wdp_core.problem import Allocation, Outcome

_ENGINES = {"dp": "the dynamic programme", "mip": "integer programming"}


def as_json(award: Award, result: Allocation | Outcome) -> dict[str, object]:
    counts = award.spectrum.counts
    winners: list[dict[str, object]]
    if isinstance(result, Allocation):
        winners = [{"bidder": bid.bidder, "package": counts(bid.package), "bid": bid.amount} for bid in result.bids]
    else:
        winners = [
            {
                "bidder": winner.bidder,
                "package": counts(winner.package),
                "bid": winner.bid,
                "reserve": winner.reserve,
                "vickrey_price": winner.vickrey_price,
                "exact_price": str(winner.exact_price),
                "base_price": winner.base_price,
            }
            for winner in result.winners
        ]
    return {"total_bid": result.total_bid, "currency": award.currency, "engine": result.engine, "winners": winners}


def print_for_people(award: Award, result: Allocation | Outcome) -> None:
    # Packages come last because they can be far longer than a line.
    rows: list[list[object]]
    if isinstance(result, Allocation):
        header = ["Winner", "Bid", "Package"]
        rows = [[bid.bidder, bid.amount, award.describe(bid.package)] for bid in result.bids]
        total = ["Total", result.total_bid, None]
    else:
        header = ["Winner", "Bid", "Vickrey price", "Base price", "Package"]
        rows = [[w.bidder, w.bid, w.vickrey_price, w.base_price, award.describe(w.package)] for w in result.winners]
        vickrey, base = sum(w.vickrey_price for w in result.winners), sum(w.base_price for w in result.winners)
        total = ["Total", result.total_bid, vickrey, base, None]
    print(f"{award.name}\n")
    if rows:
        print_table(header, [*rows, total])
        print(f"\nAmounts are in {award.currency}. The winners were proved best by {_ENGINES[result.engine]}.")
    else:
        print("There are no winners.")
