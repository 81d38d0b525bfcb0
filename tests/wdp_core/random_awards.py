"""Seeded small spectra with every option, and demands on them, small enough for brute force."""

from dataclasses import replace
from itertools import combinations
from random import Random

from wdp_core.spectrum import Band, Category, Limit, PlacedCategory, PlainCategory, Separation, Spectrum, Vector

GROUPS = ("TV", "TDD", "FDD")


def random_spectrum(
    rng: Random, *, bands: int | None = None, plain: int | None = None, placed: int = 4, options: bool = True
) -> Spectrum:
    """`bands` bands of up to `placed` categories and `plain` plain ones, each with room for a lot.

    Bands are 8 to 16 kHz wide, so that an oracle can try every start. Without `options` there is no raster,
    licensee gap, duplex, group order or category that is not contiguous.
    """
    bands = rng.choice((0, 1, 1, 1, 2)) if bands is None else bands
    plain = rng.randint(0 if bands else 2, 2 if bands else 4) if plain is None else plain
    made = tuple(_band(rng, number, options) for number in range(bands))
    categories: list[Category] = [PlainCategory(f"P{n}", rng.randint(1, 4)) for n in range(plain)]
    for band in made:
        categories += (_placed(rng, band, f"{band.id}{n}", options) for n in range(rng.randint(2, max(2, placed))))
    rng.shuffle(categories)
    separations = tuple(Separation(pair, rng.randint(1, 5)) for pair in combinations(GROUPS, 2) if rng.random() < 0.6)
    limits = tuple(_limit(rng, categories, f"limit{n}") for n in range(rng.randint(0, 3) if plain > 1 else 0))
    return Spectrum(tuple(categories), made, separations, limits)


def random_package(rng: Random, spectrum: Spectrum, *, most: int = 2, density: float = 0.4) -> Vector:
    """A package that may be empty and need not fit."""
    return tuple(rng.randint(1, most) if rng.random() < density else 0 for _ in spectrum.categories)


def random_packages(rng: Random, spectrum: Spectrum, *, bidders: int = 3) -> list[Vector]:
    """A package for each of up to `bidders` bidders. Together they fit about half of the time."""
    density = rng.choice((0.2, 0.35, 0.6))
    return [random_package(rng, spectrum, density=density) for _ in range(rng.randint(1, bidders))]


def _band(rng: Random, number: int, options: bool) -> Band:
    low = 1000 * (number + 1) + rng.randint(0, 3)
    below, above = (tuple((group, rng.randint(1, 2)) for group in GROUPS if rng.random() < 0.25) for _ in range(2))
    order = tuple(rng.sample(GROUPS, rng.randint(2, 3))) if options and rng.random() < 0.3 else ()
    return Band("ABCDEFGH"[number], low, low + rng.randint(8, 16), below, above, order)


def _placed(rng: Random, band: Band, name: str, options: bool) -> PlacedCategory:
    while True:
        low = band.from_khz + rng.choice((0, rng.randint(0, 10)))
        high = band.to_khz - rng.choice((0, rng.randint(0, 10)))
        category = PlacedCategory(name, band.id, rng.choice(GROUPS), rng.randint(1, 4), low, high)
        if options:
            category = _refined(rng, category)
        first, last = Spectrum((category,), (band,)).usable_range(category)
        if first + (low - first) % category.raster_khz + category.lot_khz <= last:
            return category


def _refined(rng: Random, category: PlacedCategory) -> PlacedCategory:
    raster = rng.choice([1] + [step for step in range(1, 5) if category.lot_khz % step == 0])
    # Twins lie far above the band, all at one spacing, as a valid award's may.
    category = replace(category, raster_khz=raster, duplex_khz=rng.choice((0, 0, 0, 100)))
    match rng.randrange(4):
        case 0:
            return replace(category, contiguous=False)
        case 1:
            return replace(category, licensee_gap_khz=raster * rng.randint(1, 2))
    return category


def _limit(rng: Random, categories: list[Category], name: str) -> Limit:
    plain = [c for c in categories if isinstance(c, PlainCategory)]
    chosen = rng.sample(plain, rng.randint(2, len(plain)))
    weights = tuple(rng.randint(1, 3) if category in chosen else 0 for category in categories)
    return Limit(name, weights, max(weights) + rng.randint(0, 5))
