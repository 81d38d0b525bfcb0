"""Time the assignment stage and core pricing: `python -m tests.benchmarks.assignment [WORD...]`.

Figures are processor seconds. Words choose the cases whose names contain one of them.
"""

import argparse
import time
from random import Random

from auction.award_file import parse_award
from auction.examples import example_text
from tests.wdp_core.assignment import permutations
from tests.wdp_core.assignment.bands import crowded, row, scattered, uniform_bids
from tests.wdp_core.random_cores import random_core
from wdp_core.assignment import assign, bands_to_assign, options
from wdp_core.core_prices import core_prices
from wdp_core.problem import MAX_AMOUNT, Settings
from wdp_core.spectrum import Limit, PlainCategory, Spectrum

MOST_RUNS_TO_LIST = 8
TWELVE = [1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 5, 6]
SHARED_ROW = Spectrum(
    (PlainCategory("S", 40), PlainCategory("L", 20)), limits=(Limit("row", (1, 2), 40, tuple(map(str, range(40)))),)
)
BANDS = {
    "8 winners, 20 blocks": (row(20, TWELVE[:8]), {}),
    "12 winners, 40 blocks": (row(40, TWELVE), {}),
    "12 winners, 40 blocks, bids to 10¹⁵": (row(40, TWELVE), {"top": MAX_AMOUNT}),
    "16 winners, 48 blocks": (row(48, [*TWELVE, 1, 2, 2, 3]), {}),
    "24 winners of 1 to 3 lots, 52 blocks": (row(52, [1, 2, 3] * 8), {}),
    "30 winners of one lot, 34 blocks": (row(34, [1] * 30), {}),
    "12 winners, each in two categories of a 40-block row, 30% bid for": (
        (SHARED_ROW, "row", {f"W{n}": (1 + (n < 2), 1) for n in range(12)}),
        {"share": 0.3},
    ),
    "4 winners of 3 scattered lots among 13": (scattered(13, [3] * 4), {}),
    "5 winners of 4 scattered lots among 20, 1% bid for": (scattered(20, [4] * 5), {"share": 0.01}),
    "4 winners of 6 scattered lots among 24, 0.01% bid for": (scattered(24, [6] * 4), {"share": 0.0001}),
}


def timed(function, *arguments, **keywords):
    start = time.process_time()
    return function(*arguments, **keywords), time.process_time() - start


def measure(band, rng, **bidding):
    """The number of options, and the seconds to list them and to assign with each engine."""
    offered, listing = timed(options, *band)
    bids = uniform_bids(rng, offered, **bidding)
    (outcome, auto), (second, mip) = (timed(assign, *band, bids, settings=Settings(engine=e)) for e in ("auto", "mip"))
    if outcome != second:
        raise SystemExit(f"The engines disagree on {band[2]}.")
    return [sum(map(len, offered.values())), listing, auto, mip]


def dividend_outcomes(count):
    """Full bands of the 36-category award. Few usage groups leave few guards, and so the most plans."""
    rng, spectrum = Random(1), parse_award(example_text("digital-dividend")).spectrum
    groups = sorted({category.group for category in spectrum.categories})
    for _ in range(count):
        chosen = rng.sample(groups, rng.choice((1, 1, 2, len(groups))))
        holdings = crowded(rng, spectrum, rng.randint(2, 12), [c.id for c in spectrum.categories if c.group in chosen])
        yield from ((spectrum, band, holdings) for band in bands_to_assign(spectrum, holdings))


def print_row(name, count, *seconds):
    cells = ["" if each is None else f"{each:.2f}" for each in seconds]
    print(f"| {name} | {count:,} | {' | '.join(cells)} |", flush=True)


def time_core_prices(winners):
    payers, constraints = random_core(Random(1), winners, 2 * winners, 10**6)
    calls = []

    def blocking(prices):
        calls.append(prices)
        return [max(constraints, key=lambda c: c.cost - sum(prices[winner] for winner in c.winners))]

    for weights, each in (("equal", {w: p._replace(weight=1) for w, p in payers.items()}), ("unequal", payers)):
        calls.clear()
        _, seconds = timed(core_prices, each, blocking)
        print_row(f"core prices, {winners} winners, {weights} weights", len(calls), seconds)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    words = parser.parse_args().words or [""]

    def chosen(name):
        return any(word in name for word in words)

    print("| Band | Options | Listing them | `auto` | `mip` | Listing permutations |\n|---|--:|--:|--:|--:|--:|")
    for name in filter(chosen, BANDS):
        band, bidding = BANDS[name]
        small = band[1] == "A" and len(band[2]) <= MOST_RUNS_TO_LIST
        print_row(
            name, *measure(band, Random(1), **bidding), timed(permutations.all_plans, *band)[1] if small else None
        )
    if chosen(name := "36-category award, worst of 100 outcomes"):
        figures = [measure(band, Random(1)) for band in dividend_outcomes(100)]
        print_row(name, *map(max, zip(*figures, strict=True)), None)
    if chosen("core prices"):
        print("\n| Case | Calls | Seconds |\n|---|--:|--:|")
        for winners in (30, 100, 150):
            time_core_prices(winners)


if __name__ == "__main__":
    main()
