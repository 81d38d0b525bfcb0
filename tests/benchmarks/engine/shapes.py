"""Seeded instances of six kinds of large award.

Every bidder has a taste for each category and gains from size, and each bid has some noise of its own, so
that thousands of allocations come within a few per cent of the best.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from random import Random

from auction.award_file import parse_award
from auction.examples import example_text
from wdp_core.feasibility import fits, most_lots
from wdp_core.problem import Bid, Problem
from wdp_core.spectrum import Band, PlacedCategory, PlainCategory, Separation, Spectrum, Vector, dot

Draw = Callable[[], Vector]


def multiband(rng: Random, times: int = 1) -> Problem:
    """Eight bidders on five bands of generic lots."""
    return _generic_lots(rng, [6, 7, 14, 15, 10], [240, 200, 60, 20, 10], bidders=8, each=500 * times)


def regional(rng: Random, times: int = 1) -> Problem:
    """Ten bidders on fourteen regions of seven lots, a few of which hold most of the value."""
    return _generic_lots(rng, [7] * 14, [round(2 * 1.32**rank) for rank in range(14)], bidders=10, each=500 * times)


def lband(rng: Random, times: int = 1) -> Problem:
    """Ten bidders on sixteen narrow channels, each at high or low power, and one wide lot."""
    edges = [1_452_000 + 1_700 * channel for channel in range(17)]
    channels = [
        PlacedCategory(f"{power}-{number}", "L", power, 1_700, edges[number], edges[number + 1])
        for power in ("high", "low")
        for number in range(16)
    ]
    band, guard = Band("L", edges[0], edges[-1]), Separation(("high", "low"), 3_400)
    spectrum = Spectrum((*channels, PlainCategory("wide", 1)), (band,), (guard,))
    draws = [_some_lots(rng, spectrum, [*range(first, first + 16), 32]) for first in (0, 16) * 5]
    return _problem(rng, spectrum, (60_000,) * 32 + (180_000,), draws, 500 * times)


def ddr(rng: Random, times: int = 1) -> Problem:
    """Sixteen bidders with five technologies on the 36 overlapping categories of the digital dividend example."""
    return _dividend(rng, parse_award(example_text("digital-dividend")).spectrum, times)


def ddr_wide(rng: Random, times: int = 1) -> Problem:
    """The same with most ranges widened, which multiplies the feasible vectors by over a hundred."""
    spectrum = parse_award(example_text("digital-dividend")).spectrum

    def widened(category: PlacedCategory) -> PlacedCategory:
        if 606_000 <= category.from_khz < 630_000:
            return category
        low, high = (550_000, 606_000) if category.band == "lower" else (790_000, 854_000)
        reach = 24_000 if category.lot_khz == 8_000 else 10_000
        return replace(
            category, from_khz=max(low, category.from_khz - reach), to_khz=min(high, category.to_khz + reach)
        )

    return _dividend(rng, replace(spectrum, categories=tuple(map(widened, spectrum.categories))), times)


def areas(rng: Random, times: int = 1) -> Problem:
    """Three national and eight regional bidders on 106 areas of three lots."""
    spectrum = Spectrum(tuple(PlainCategory(f"area-{number}", 3) for number in range(106)))

    def near_one_each(served: range) -> Draw:
        def draw() -> Vector:
            none, two = rng.choice([(0.02, 0.0), (0.2, 0.0), (0.35, 0.0), (0.2, 0.2), (0.2, 0.35), (0.1, 0.3)])
            if len(served) < 106:
                none, two = rng.choice([(0.8, 0.0), (0.7, 0.0), (0.75, 0.05), (0.15, 0.45)])
            lots = rng.choices((0, 1, 2), (none, 1 - none - two, two), k=106)
            return tuple(count if area in served else 0 for area, count in enumerate(lots))

        return draw

    regions = [range(106)] * 3 + [range(first, first + 20) for first in rng.sample(range(87), 8)]
    reserves = tuple(10_000 * rng.randint(1, 23) ** 2 for _ in range(106))
    return _problem(rng, spectrum, reserves, list(map(near_one_each, regions)), 200 * times, noise=0.025)


SHAPES = {
    "multiband": multiband,
    "lband": lband,
    "ddr": ddr,
    "ddr-wide": ddr_wide,
    "regional": regional,
    "areas": areas,
}


def generate(shape: str, seed: int, times: int = 1) -> Problem:
    """`times` multiplies each bidder's list, as far as it has distinct packages."""
    return SHAPES[shape](Random(f"{shape} {seed}"), times)


def _generic_lots(rng: Random, supplies: list[int], worths: list[int], *, bidders: int, each: int) -> Problem:
    spectrum = Spectrum(tuple(PlainCategory(f"lots-{number}", supply) for number, supply in enumerate(supplies)))

    def about(share: float) -> Draw:
        return lambda: tuple(sum(rng.random() < share for _ in range(supply)) for supply in supplies)

    draws = [about(rng.uniform(0.17, 0.45)) for _ in range(bidders)]
    return _problem(rng, spectrum, tuple(100_000 * worth for worth in worths), draws, each)


def _dividend(rng: Random, spectrum: Spectrum, times: int) -> Problem:
    uses = [
        {"DVB-T"},
        {"MMS"},
        {"FDD-up", "FDD-down"},
        {"TDD"},
        {"TDD", "FDD-up", "FDD-down"},
        {"DVB-T", "MMS", "low-power"},
        {"DVB-T", "MMS", "low-power"},
        {"FDD-up", "FDD-down"},
    ]
    columns = [[n for n, category in enumerate(spectrum.categories) if category.group in use] for use in uses * 2]
    reserves = tuple(10 * category.lot_khz for category in spectrum.categories)
    return _problem(rng, spectrum, reserves, [_some_lots(rng, spectrum, some) for some in columns], 500 * times)


def _some_lots(rng: Random, spectrum: Spectrum, columns: Sequence[int]) -> Draw:
    most = most_lots(spectrum)
    lots = [column for column in columns for _ in range(most[column])]
    weights = [1 / most[column] for column in lots]

    def draw() -> Vector:
        picked = rng.choices(lots, weights, k=rng.randint(1, 9))
        return tuple(min(picked.count(column), limit) for column, limit in enumerate(most))

    return draw


def _problem(
    rng: Random, spectrum: Spectrum, reserves: Vector, draws: Sequence[Draw], each: int, *, noise: float = 0.05
) -> Problem:
    # Tastes come first and from their own stream, so that longer lists belong to the same bidders.
    tastes = Random(rng.random())
    bids, everything = [], dot(reserves, most_lots(spectrum))
    for number, draw in enumerate(draws):
        strength, synergy = tastes.uniform(6, 7.5), tastes.uniform(0, 0.12)
        worths = [reserve * strength * tastes.uniform(0.7, 1.3) for reserve in reserves]
        for package in islice(_distinct(spectrum, draw, 8 * each), each):
            size = 4 * dot(reserves, package) / everything
            amount = dot(worths, package) * size ** (synergy / 2) * rng.uniform(1 - 1.7 * noise, 1 + 1.7 * noise)
            bids.append(Bid(f"Bidder {number + 1}", package, round(amount)))
    return Problem(spectrum, tuple(bids), reserves, points=tuple(reserve // 10_000 for reserve in reserves))


def _distinct(spectrum: Spectrum, draw: Draw, tries: int) -> Iterator[Vector]:
    seen = {spectrum.empty}
    for _ in range(tries):
        if (package := draw()) not in seen:
            seen.add(package)
            if fits(spectrum, [package]):
                yield package
