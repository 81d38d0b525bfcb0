from dataclasses import replace
from itertools import product
from math import comb, prod
from random import Random

import pytest

from tests.wdp_core import brute_force
from tests.wdp_core.random_awards import random_packages, random_spectrum
from wdp_core.errors import TooLarge
from wdp_core.feasibility import most_lots
from wdp_core.spectrum import Band, PlacedCategory, Separation, Spectrum
from wdp_core.tables import band_tables


def rows_of(array):
    return set(map(tuple, array.tolist()))


def summed_usage(table, packages):
    return tuple(map(sum, zip(*map(table.usage, packages), strict=True)))


def alike(categories, lots, **changes):
    """A band of `lots` blocks, any of which each category may use."""
    placed = tuple(PlacedCategory(f"C{n}", "B", "G", 1, 0, lots) for n in range(categories))
    return Spectrum(placed, (Band("B", 0, lots),), **changes)


def test_tables_match_brute_force():
    for seed in range(200):
        rng = Random(seed)
        spectrum = random_spectrum(rng, bands=1, plain=0)
        if prod(lots + 1 for lots in most_lots(spectrum)) > 400:
            continue
        (table,) = band_tables(spectrum)
        rows, feasible = rows_of(table.vectors), brute_force.feasible_vectors(spectrum)
        assert table.count == len(feasible), spectrum
        assert {table.usage(package) for package in feasible} <= rows
        for _ in range(10):
            packages = random_packages(rng, spectrum)
            assert (summed_usage(table, packages) in rows) == brute_force.fits(spectrum, packages)


def test_rows_are_distinct_and_down_closed_with_true_headroom():
    for seed in range(80):
        for table in band_tables(random_spectrum(Random(seed), bands=2)):
            rows = rows_of(table.vectors)
            assert len(rows) == len(table.vectors)
            assert not table.vectors[0].any()
            maximal = set()
            for row, headroom in zip(table.vectors.tolist(), table.headroom.tolist(), strict=True):
                for i, room in enumerate(headroom):
                    for step, present in (-1, row[i] > 0), (room, True), (room + 1, False):
                        assert ((*row[:i], row[i] + step, *row[i + 1 :]) in rows) == present
                if not any(headroom):
                    maximal.add(tuple(row))
            assert rows_of(table.maximal) == maximal


@pytest.mark.parametrize("gap", [1, 300, 1667, 2500, 4999, 5000, 5001, 12_345])
def test_footprints_tell_every_sharing_of_a_category_exactly(gap):
    for spare in 0, gap - 1, gap, 2 * gap - 1, 2 * gap, 3 * gap:
        top = 20_000 + spare
        category = PlacedCategory("T", "B", "TDD", 5000, 0, top, licensee_gap_khz=gap)
        (table,) = band_tables(Spectrum((category,), (Band("B", 0, top),)))
        rows = rows_of(table.vectors)
        assert len(rows) < 200
        for holders, extra in product(range(1, 12), range(14)):
            packages = [(1 + extra,)] + [(1,)] * (holders - 1)
            length = (holders + extra) * 5000 + (holders - 1) * gap
            assert (summed_usage(table, packages) in rows) == (length <= top)


def test_vectors_wider_than_any_machine_word():
    (table,) = band_tables(alike(200, 2))
    assert (table.count, len(table.maximal)) == (comb(202, 2), comb(201, 2))


@pytest.mark.parametrize("lots", [127, 128, 32_767, 32_768, 200_000])
def test_large_counts_of_lots(lots):
    (table,) = band_tables(alike(1, lots))
    assert (table.count, table.maximal.tolist(), table.headroom[0, 0]) == (lots + 1, [[lots]], lots)


def test_a_band_without_categories_has_the_empty_vector():
    (table,) = band_tables(alike(0, 5))
    assert (table.count, table.vectors.shape, table.maximal.shape) == (1, (1, 0), (1, 0))


def test_the_budget_is_exact():
    assert band_tables(alike(3, 4, vector_budget=35))[0].count == 35
    with pytest.raises(TooLarge, match="Band B has more feasible vectors than its budget of 34"):
        band_tables(alike(3, 4, vector_budget=34))


@pytest.mark.parametrize(("categories", "lots"), [(40, 40), (1000, 3), (2, 10**9)])
def test_an_award_whose_vectors_explode_is_refused(categories, lots):
    with pytest.raises(TooLarge, match=r"Band B .* budget of 100,000"):
        band_tables(alike(categories, lots, vector_budget=100_000))


def test_a_band_too_wide_for_the_kernel_is_refused():
    wide = Spectrum((PlacedCategory("C", "B", "G", 2**30, 0, 2**31),), (Band("B", 0, 2**31),))
    with pytest.raises(TooLarge, match="Band B is wider than"):
        band_tables(wide)


def test_equal_spectra_share_read_only_tables():
    spectrum = alike(2, 3)
    (table,) = band_tables(spectrum)
    assert band_tables(replace(spectrum))[0] is table
    assert band_tables(replace(spectrum, separations=(Separation(("G", "H"), 1),)))[0] is not table
    with pytest.raises(ValueError, match="read-only"):
        table.vectors[0, 0] = 1
