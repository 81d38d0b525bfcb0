"""What `solve --explain` adds, as JSON and as text."""

from collections.abc import Iterable

from auction.award import Award
from frontend.cli.output import print_table
from wdp_core.explain import Explanation, WinnerExplanation
from wdp_core.problem import Bid, Coalition, Outcome, Winner


def as_json(award: Award, explanation: Explanation) -> dict[str, object]:
    def bid_json(bid: Bid) -> dict[str, object]:
        return {"bidder": bid.bidder, "package": award.spectrum.counts(bid.package), "bid": bid.amount}

    def coalition_json(coalition: Coalition) -> dict[str, object]:
        return {
            "winners": coalition.winners,
            "opportunity_cost": coalition.opportunity_cost,
            "rival_bids": [bid_json(bid) for bid in coalition.rival_bids],
        }

    winners = [
        {
            "bidder": winner.bidder,
            "vickrey_price": winner.vickrey_price,
            "rival_bids": [bid_json(bid) for bid in winner.rival_bids],
            "coalitions": [coalition_json(coalition) for coalition in winner.coalitions],
            "at_reserve": winner.at_reserve,
        }
        for winner in explanation.winners
    ]
    losers = [
        {
            "bidder": loser.bidder,
            "nearest_bid": bid_json(loser.nearest_bid),
            "shortfall": loser.shortfall,
            "alongside": [bid_json(bid) for bid in loser.alongside],
        }
        for loser in explanation.losers
    ]
    return {"winners": winners, "losers": losers}


def print_for_people(award: Award, outcome: Outcome, explanation: Explanation) -> None:
    coalitions = [coalition for coalition in outcome.coalitions if len(coalition.winners) > 1]
    for winner, why in zip(outcome.winners, explanation.winners, strict=True):
        print(f"\n{winner.bidder} pays {winner.base_price:,}: {_reason(winner, why, coalitions)}.")
        if winner.base_price != winner.vickrey_price:
            print(f"Its Vickrey price is {winner.vickrey_price:,}.", end=" ")
        _print_rivals(award, "it", why.rival_bids)
    for number, coalition in enumerate(coalitions, 1):
        members = _listed(coalition.winners)
        print(f"\nCoalition {number}: {members} must pay {coalition.opportunity_cost:,} together.", end=" ")
        _print_rivals(award, "them", coalition.rival_bids)
    if explanation.losers:
        print("\nEach loser's nearest bid, and how much more it needed to tie (0: it lost the tie-break):\n")
        print_table(
            ["Loser", "Bid", "Short by", "Package"],
            [
                [loser.bidder, loser.nearest_bid.amount, loser.shortfall, award.describe(loser.nearest_bid.package)]
                for loser in explanation.losers
            ],
        )


def _reason(winner: Winner, why: WinnerExplanation, coalitions: list[Coalition]) -> str:
    if why.at_reserve:
        reason = "the reserve of its package"
    elif winner.exact_price == winner.vickrey_price:
        reason = "its Vickrey price"
    else:
        numbers = [str(coalitions.index(coalition) + 1) for coalition in why.coalitions]
        reason = f"a share for coalition{'s' * (len(numbers) > 1)} {_listed(numbers)}"
    return reason if winner.base_price == winner.exact_price else f"{reason}, rounded up"


def _print_rivals(award: Award, whom: str, bids: tuple[Bid, ...]) -> None:
    if not bids:
        print(f"Without {whom}, nothing would be sold.")
        return
    print(f"Without {whom}, these bids would win:\n")
    print_table(["Bidder", "Bid", "Package"], [[bid.bidder, bid.amount, award.describe(bid.package)] for bid in bids])


def _listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
