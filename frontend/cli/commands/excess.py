"""Excess demand for a round's demand."""

import argparse

from frontend.cli.commands._demand import add_demand_arguments, read_demand

NAME = "excess"
HELP = "show which categories a demand puts in excess, and why"

add_arguments = add_demand_arguments


def run(args: argparse.Namespace) -> int:
    from auction.award_file import read_award
    from frontend.cli.output import print_json, print_table
    from wdp_core.excess import excess_demand, excess_reasons

    spectrum = read_award(args.award).spectrum
    packages = read_demand(spectrum, args.demand)
    demand = spectrum.counts(spectrum.total(packages))
    excess = dict(zip(spectrum.ids, excess_demand(spectrum, packages), strict=True))
    reasons = excess_reasons(spectrum, packages)
    if args.json:
        print_json({"excess": excess, "demand": demand, "reasons": reasons})
        return 0
    print_table(
        ["Category", "Demand", "Excess"], [(category, lots, excess[category]) for category, lots in demand.items()]
    )
    print()
    for category, reason in reasons.items():
        print(f"{category}: {reason}")
    if not reasons:
        print("The demand fits: no category is in excess.")
    return 0
