"""Bands of a given shape, and bids on them, for tests and benchmarks."""

from wdp_core.feasibility import fits
from wdp_core.spectrum import Band, PlacedCategory, PlainCategory, Spectrum


def row(blocks, sizes):
    """The spectrum, the band and the holdings of a plain row with a winner for each size."""
    return Spectrum((PlainCategory("A", blocks),)), "A", _holdings(sizes)


def scattered(lots, sizes):
    """The same for a category whose lots need not be contiguous."""
    category = PlacedCategory("A", "band", "FDD", 5000, 0, 5000 * lots, contiguous=False)
    return Spectrum((category,), (Band("band", 0, 5000 * lots),)), "band", _holdings(sizes)


def crowded(rng, spectrum, winners, categories):
    """Holdings that leave no room in these categories: lots go to random winners while they fit."""
    holdings = dict.fromkeys(_holdings([0] * winners), spectrum.empty)
    wanted = list(categories)
    while wanted:
        winner, category = rng.choice(list(holdings)), rng.choice(wanted)
        grown = holdings | {winner: spectrum.total([holdings[winner], spectrum.vector({category: 1})])}
        if fits(spectrum, list(grown.values())):
            holdings = grown
        else:
            wanted.remove(category)
    return holdings


def uniform_bids(rng, offered, *, top=10**6, share=1.0):
    return {w: {o: rng.randint(0, top) for o in each if rng.random() < share} for w, each in offered.items()}


def _holdings(sizes):
    return {f"W{number:02}": (size,) for number, size in enumerate(sizes)}
