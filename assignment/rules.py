"""The assignment round's bids and outcome, as pure functions on the forms that the log holds."""

from collections.abc import Iterable, Mapping, Sequence

from auction.award import Award
from auction.errors import BadInput, Fault, Refusal
from auction.rules.amounts import check_amount
from bidding.rules.content import whole_amount
from wdp_core.assignment import BandOutcome, Option, describe_run
from wdp_core.canonical import Json
from wdp_core.spectrum import Money, Run

OptionBids = Mapping[str, Mapping[Option, Money]]
"""One bidder's amounts, by band and option."""
Options = Mapping[str, Sequence[Option]]
"""Options by band for one bidder, or by bidder for one band."""


class FaultyAssignmentBids(BadInput):
    pass


def option_json(option: Option) -> list[list[str | int]]:
    return [list(run) for run in option]


def option_from(runs: Iterable[Sequence[str | int]]) -> Option:
    return tuple(Run(str(category), int(start), int(end)) for category, start, end in runs)


def options_json(options: Options) -> Json:
    return {key: [option_json(option) for option in listed] for key, listed in options.items()}


def options_from(data: Json) -> dict[str, tuple[Option, ...]]:
    return {key: tuple(map(option_from, listed)) for key, listed in data.items()}


def assignment_content(bids: OptionBids) -> Json:
    """A missing bid is zero, so zeros are left out."""
    return {
        "bids": [
            {"band": band, "option": option_json(option), "amount": amount}
            for band in sorted(bids)
            for option, amount in sorted(bids[band].items())
            if whole_amount(amount)
        ]
    }


def option_bids(content: Json) -> dict[str, dict[Option, Money]]:
    bids: dict[str, dict[Option, Money]] = {}
    for row in content["bids"]:
        bids.setdefault(row["band"], {})[option_from(row["option"])] = row["amount"]
    return bids


def check_option_bids(award: Award, options: Options, bids: OptionBids) -> None:
    """Amounts are whole currency units: the price unit binds only the principal stage."""
    faults = []
    for band, amounts in bids.items():
        offered = set(options.get(band, ()))
        for option, amount in amounts.items():
            if option not in offered:
                faults.append(Fault(band, f"{option_json(option)} is not one of your options."))
            elif len(offered) == 1:
                faults.append(Fault(band, "You have only one option here, so there is nothing to bid for."))
            else:
                try:
                    check_amount(award, amount)
                except Refusal as refusal:
                    faults.append(Fault(f"{band}, {describe_option(award, option)}", str(refusal)))
    if faults:
        raise FaultyAssignmentBids("Assignment bids", faults)


def describe_option(award: Award, option: Option) -> str:
    return ", ".join(describe_run(award.spectrum, run) for run in option)


def band_outcome_json(outcome: BandOutcome) -> Json:
    return {
        "band": outcome.band,
        "total_bid": outcome.total_bid,
        "placements": [
            {
                "bidder": placement.bidder,
                "option": option_json(placement.option),
                "bid": placement.bid,
                "vickrey_price": placement.vickrey_price,
                "exact_price": str(placement.exact_price),
                "additional_price": placement.additional_price,
            }
            for placement in outcome.placements
        ],
    }


def licence_terms(principal: Json, assignment: Json) -> list[Json]:
    """Each winner's licence, from the two outcomes. It costs its base price plus its additional prices."""
    placed: dict[str, list[Json]] = {}
    for band in assignment["bands"]:
        for placement in band["placements"]:
            terms = {
                "band": band["band"],
                "runs": placement["option"],
                "additional_price": placement["additional_price"],
            }
            placed.setdefault(placement["bidder"], []).append(terms)
    return [
        {
            "bidder": winner["bidder"],
            "package": winner["package"],
            "bands": placed[winner["bidder"]],
            "base_price": winner["base_price"],
            "additional_price": sum(band["additional_price"] for band in placed[winner["bidder"]]),
        }
        for winner in principal["winners"]
    ]
