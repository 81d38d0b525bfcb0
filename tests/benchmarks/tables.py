"""Times enumeration, feasibility and excess demand: python -m tests.benchmarks.tables [AWARD...]

Each award runs in a fresh process, so that its tables are new and its peak memory is its own. Times are processor time.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from dataclasses import replace
from random import Random

from auction.award_file import parse_award, read_award
from auction.examples import example_text
from frontend.cli.output import print_table
from wdp_core.errors import TooLarge
from wdp_core.excess import excess_demand
from wdp_core.feasibility import fits
from wdp_core.spectrum import Band, PlacedCategory, Separation, Spectrum
from wdp_core.tables import band_tables

BIDDERS, PACKAGES = 100, 4000
HEADER = ["Award", "Categories", "Vectors in bands", "Tables, s", "4,000 fits, s", "Slowest excess, ms", "Peak MB"]


def widened(spectrum, khz):
    """Each range reaches further to both sides, within its band."""

    def wider(category):
        band = spectrum.band(category.band)
        low, high = max(band.from_khz, category.from_khz - khz), min(band.to_khz, category.to_khz + khz)
        return replace(category, from_khz=low, to_khz=high)

    return replace(spectrum, categories=tuple(map(wider, spectrum.categories)))


def with_licensee_gaps(spectrum):
    gapped = (replace(c, licensee_gap_khz=1000) if c.group == "TDD" else c for c in spectrum.categories)
    return replace(spectrum, categories=tuple(gapped))


def single_blocks(blocks):
    """Each block is a category twice over, for two groups that keep two blocks apart."""
    categories = (
        PlacedCategory(f"{group}{n}", "band", group, 1000, 1000 * n, 1000 * (n + 1))
        for group in "AB"
        for n in range(blocks)
    )
    return Spectrum(tuple(categories), (Band("band", 0, 1000 * blocks),), (Separation(("A", "B"), 2000),))


def own_awards():
    dividend = parse_award(example_text("digital-dividend")).spectrum
    return {
        "digital dividend": dividend,
        "with licensee gaps": with_licensee_gaps(dividend),
        "ranges 4 MHz wider": widened(dividend, 4000),
        "ranges 8 MHz wider": widened(dividend, 8000),
        "ranges 80 MHz wider": widened(dividend, 80_000),
        "16 single blocks": single_blocks(16),
        "500 single blocks": single_blocks(500),
    }


def seconds(work):
    began = time.process_time()
    work()
    return time.process_time() - began


def package(rng, spectrum, categories):
    chosen = rng.sample(spectrum.ids, min(categories, len(spectrum.ids)))
    return spectrum.vector({category: rng.randint(1, 2) for category in chosen})


def measure(name, spectrum):
    rng = Random(1)
    began = time.process_time()
    try:
        vectors = " + ".join(f"{table.count:,}" for table in band_tables(spectrum))
    except TooLarge:
        vectors = "refused"
    tables = time.process_time() - began
    packages = [package(rng, spectrum, rng.randint(1, 6)) for _ in range(PACKAGES)]
    fitting = seconds(lambda: [fits(spectrum, [one]) for one in packages])
    excess = None
    if vectors != "refused":
        rounds = [rng.sample(packages, bidders) for bidders in (5, 10, 20, 50, BIDDERS) for _ in range(4)]
        excess = round(1000 * max(seconds(lambda bids=bids: excess_demand(spectrum, bids)) for bids in rounds))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)
    return [name, len(spectrum.ids), vectors, f"{tables:.2f}", f"{fitting:.2f}", excess, peak]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("awards", nargs="*", metavar="AWARD", help="award files to time in place of the usual ones")
    awards = {path: read_award(path).spectrum for path in parser.parse_args().awards} or own_awards()
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        print_table(HEADER, pool.starmap(measure, awards.items(), chunksize=1), right=range(1, len(HEADER)))


if __name__ == "__main__":
    main()
