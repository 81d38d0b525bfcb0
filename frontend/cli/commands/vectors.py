"""The size of an award: its feasible vectors, their bounds, and what would shrink them."""

import argparse
import sys
from dataclasses import asdict
from decimal import Decimal
from math import prod
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wdp_core.sizing import BandSize, Merger

NAME = "vectors"
HELP = "count an award's feasible vectors, with upper bounds and what merging categories would save"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("award", metavar="AWARD", help="the award file (TOML)")
    parser.add_argument("--json", action="store_true", help="print JSON, not tables")


def run(args: argparse.Namespace) -> int:
    from auction.award_file import read_award
    from wdp_core.errors import TooLarge
    from wdp_core.sizing import band_size, plain_count

    spectrum = read_award(args.award).spectrum
    sizes = [band_size(spectrum, band.id) for band in spectrum.bands]
    plain = plain_count(spectrum)
    total = prod(count or 0 for count in (plain, *(size.count for size in sizes))) or None
    if args.json:
        _print_json(sizes, plain, total)
    else:
        _print_tables(sizes, plain, total)
    if refusals := [size.refusal for size in sizes if size.refusal]:
        sys.stdout.flush()
        raise TooLarge(" ".join(refusals))
    return 0


def _print_json(sizes: "list[BandSize]", plain: int | None, total: int | None) -> None:
    from frontend.cli.output import print_json

    # The product of a thousand supplies can have more digits than Python prints by default.
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        bands = {size.band: size.count for size in sizes}
        print_json({"bands": bands, "plain": plain, "total": total, "sizing": [asdict(size) for size in sizes]})
    finally:
        sys.set_int_max_str_digits(digits)


def _print_tables(sizes: "list[BandSize]", plain: int | None, total: int | None) -> None:
    from frontend.cli.output import print_table
    from wdp_core.spectrum import mhz

    rows = [
        [size.band, _figure(size.count, "over budget"), _figure(size.screened_bound), _figure(size.formula_bound)]
        for size in sizes
    ]
    if plain != 1:
        rows.append(["Plain categories", _figure(plain), "", ""])
    rows.append(["Whole award", _figure(total), "", ""])
    columns = 4 if sizes else 2
    header = ["Band", "Feasible vectors", "Bound after screen", "Bound by formula"]
    print_table(header[:columns], [row[:columns] for row in rows], right=(1, 2, 3))
    for size in sizes:
        if size.mixes:
            print(f"\nBand {size.band}: the least guard for each mix of groups\n")
            print_table(["Groups", "MHz"], [(" + ".join(m.groups), mhz(m.guard_khz)) for m in size.mixes], right=(1,))
        if size.mergers:
            print(f"\nBand {size.band}: if one group's categories were merged\n")
            print_table(
                ["Group", "Categories", "Feasible vectors", "Change", "Bound by formula"],
                [_merger_row(size, merger) for merger in size.mergers],
                right=(1, 2, 3, 4),
            )


def _merger_row(size: "BandSize", merger: "Merger") -> list[str]:
    change = f"{merger.count / size.count - 1:+.1%}" if merger.count and size.count else ""
    categories = f"{merger.categories_before} to {merger.categories_after}"
    return [merger.group, categories, _figure(merger.count), change, _figure(merger.formula_bound)]


def _figure(count: int | None, missing: str = "not counted") -> str:
    if count is None:
        return missing
    return f"{count:,}" if count < 10**15 else f"{Decimal(count):.2e}".replace("e+", " × 10^")
