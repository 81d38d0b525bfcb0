"""A layout for a demand, or the fewest of its lots that conflict."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from frontend.cli.commands._demand import add_demand_arguments, read_demand

if TYPE_CHECKING:
    from wdp_core.spectrum import Run, Spectrum, Vector

NAME = "fit"
HELP = "lay a demand out in its bands, or name the fewest lots that conflict"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_demand_arguments(parser)
    parser.add_argument("--svg", type=Path, metavar="FILE", help="also draw the layout into this file")


def run(args: argparse.Namespace) -> int:
    from auction.award_file import read_award
    from auction.errors import Refusal
    from frontend.band_plan import layout_svg
    from frontend.cli.output import print_json
    from wdp_core.feasibility import conflict, layout

    spectrum = read_award(args.award).spectrum
    packages = read_demand(spectrum, args.demand)
    if args.svg and not spectrum.bands:
        raise Refusal("--svg draws bands, and this award has only plain categories.")
    if args.svg and args.svg.exists() and args.svg.samefile(args.award):
        raise Refusal("--svg names the award file itself. Give the drawing a file of its own.")
    if found := conflict(spectrum, packages):
        if args.json:
            print_json({"fits": False, "conflict": {"lots": spectrum.counts(found.lots), "reason": found.reason}})
        else:
            unwritten = f" Nothing was written to {args.svg}." if args.svg else ""
            print(f"The demand does not fit.{unwritten}\n{found.reason}")
        return 0
    runs = layout(spectrum, packages) or ()
    if args.svg:
        args.svg.write_text(layout_svg(spectrum, runs), encoding="utf-8")
    _print_layout(spectrum, spectrum.total(packages), runs, as_json=args.json)
    return 0


def _print_layout(spectrum: "Spectrum", total: "Vector", runs: "tuple[Run, ...]", *, as_json: bool) -> None:
    from frontend.cli.output import print_json, print_table
    from wdp_core.assignment import describe_run

    placed = {category.id: category for band in spectrum.bands for category in spectrum.placed_in(band.id)}
    demand = spectrum.counts(total)
    plain = {category: lots for category, lots in demand.items() if category not in placed}
    rows = [(run, placed[run.category], demand[run.category] if placed[run.category].contiguous else 1) for run in runs]
    if as_json:
        laid_out = [
            {
                "band": c.band,
                "category": c.id,
                "lots": lots,
                "from_khz": run.start,
                "to_khz": run.end,
                "duplex_khz": c.duplex_khz,
            }
            for run, c, lots in rows
        ]
        print_json({"fits": True, "layout": laid_out, "plain": plain})
        return
    print("The demand fits.")
    if rows:
        print()
        print_table(
            ["Band", "Category", "Group", "Lots", "Frequencies"],
            [(c.band, c.id, c.group, lots, describe_run(spectrum, run)) for run, c, lots in rows],
        )
    if plain:
        print()
        print_table(["Plain category", "Lots"], plain.items())
