from dataclasses import replace
from itertools import product
from math import comb, prod
from random import Random

import pytest

from tests.wdp_core import brute_force
from tests.wdp_core.random_awards import random_spectrum
from wdp_core import _bounds
from wdp_core.sizing import Merger, band_size, plain_count
from wdp_core.spectrum import Band, Limit, PlacedCategory, PlainCategory, Separation, Spectrum, dot


def ten_blocks(*ranges, groups="G", separations=(), **band):
    categories = (PlacedCategory(f"C{n}", "B", groups[n % len(groups)], 1, *reach) for n, reach in enumerate(ranges))
    return Spectrum(tuple(categories), (Band("B", 0, 10, **band),), separations)


def guards(spectrum, band="B"):
    return {frozenset(mix.groups): mix.guard_khz for mix in band_size(spectrum, band).mixes}


@pytest.mark.parametrize(("parts", "vectors"), [(1, 11), (2, 36), (10, 1024)])
def test_ten_blocks_split_into_categories(parts, vectors):
    size = band_size(ten_blocks(*((n, n + 10 // parts) for n in range(0, 10, 10 // parts))), "B")
    assert (size.count, size.screened_bound, size.formula_bound) == (vectors, vectors, comb(10 + parts, parts))


def test_two_groups_need_a_guard_only_together():
    spectrum = ten_blocks((0, 10), (0, 10), groups="AB", separations=(Separation(("A", "B"), 2),))
    assert guards(spectrum) == {frozenset("A"): 0, frozenset("B"): 0, frozenset("AB"): 2}
    assert band_size(spectrum, "B").formula_bound == 1 + 10 + 10 + comb(8, 2)


def test_a_group_may_come_twice_to_fill_both_edge_guards():
    edge = (("B", 3),)
    spectrum = ten_blocks((0, 10), (0, 10), (0, 10), groups="AB", guards_below=edge, guards_above=edge)
    assert guards(spectrum) == {frozenset("A"): 0, frozenset("B"): 6, frozenset("AB"): 0}
    assert brute_force.fits(spectrum, [(3, 4, 3)])


def test_the_bounds_are_never_below_the_exact_count():
    for seed in range(300):
        size = band_size(random_spectrum(Random(seed), bands=1, placed=5), "A")
        assert size.count <= size.screened_bound <= size.formula_bound
        assert all(merger.count <= merger.formula_bound for merger in size.mergers)


def test_the_bounds_count_what_they_say():
    for seed in range(60):
        spectrum = random_spectrum(Random(seed), bands=1, plain=0, placed=3)
        categories, least = spectrum.categories, guards(spectrum, "A") | {frozenset(): 0}
        span = spectrum.bands[0].to_khz - spectrum.bands[0].from_khz
        intervals = [(a.from_khz, b.to_khz) for a, b in product(categories, repeat=2) if a.from_khz < b.to_khz]
        formula = screened = 0
        for lots in product(*(range(span // c.lot_khz + 1) for c in categories)):
            used = [(c, n * c.lot_khz) for c, n in zip(categories, lots, strict=True) if n]
            if sum(width for _, width in used) <= span - least[frozenset(c.group for c, _ in used)]:
                formula += 1
                screened += all(
                    sum(width for c, width in used if low <= c.from_khz and c.to_khz <= high) <= high - low
                    for low, high in intervals
                )
        size = band_size(spectrum, "A")
        assert (size.formula_bound, size.screened_bound) == (formula, screened)


@pytest.mark.parametrize("limit", ["_MOST_ADDITIONS", "_MOST_STATE_CELLS"])
def test_the_cheaper_bounds_are_bounds_too(limit, monkeypatch):
    monkeypatch.setattr(_bounds, limit, 0)
    for seed in range(60):
        size = band_size(random_spectrum(Random(seed), bands=1), "A")
        assert size.count <= size.screened_bound <= size.formula_bound


def test_past_the_budget_there_are_still_bounds_and_mergers():
    categories = tuple(PlacedCategory(f"C{n}", "B", "G", 1, n, n + 1) for n in range(70))
    size = band_size(Spectrum(categories, (Band("B", 0, 70),), vector_budget=1000), "B")
    assert (size.count, size.screened_bound, size.formula_bound) == (None, 2**70, comb(140, 70))
    assert size.mergers == (Merger("G", 70, 1, 71, 71),)
    assert "budget of 1,000" in size.refusal


def test_a_band_of_many_groups_lists_no_mixes():
    size = band_size(ten_blocks(*[(0, 2)] * 26, groups="ABCDEFGHIJKLMNOPQRSTUVWXYZ"), "B")
    assert (size.count, size.screened_bound, size.mixes) == (comb(28, 2), comb(28, 2), ())


def test_only_lots_of_one_width_are_merged():
    spectrum = ten_blocks((0, 3), (3, 6), (6, 10))
    spectrum = replace(spectrum, categories=(*spectrum.categories[:2], replace(spectrum.categories[2], lot_khz=2)))
    (merger,) = band_size(spectrum, "B").mergers
    assert (merger.categories_before, merger.categories_after, merger.count) == (3, 2, 7 * 3)


def test_plain_vectors_match_brute_force():
    for seed in range(100):
        spectrum = random_spectrum(Random(seed), bands=0)
        every = product(*(range(category.supply + 1) for category in spectrum.categories))
        within = sum(all(dot(limit.weights, lots) <= limit.max for limit in spectrum.limits) for lots in every)
        assert plain_count(spectrum) == within


def test_plain_vectors_of_large_supplies():
    categories = tuple(PlainCategory(name, 10**7) for name in "ABC")
    assert plain_count(Spectrum(categories)) == prod([10**7 + 1] * 3)
    assert plain_count(Spectrum(categories, limits=(Limit("L", (1, 1, 1), 10**7),))) is None
