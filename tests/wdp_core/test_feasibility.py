from dataclasses import replace
from itertools import combinations, product
from math import prod
from random import Random

import pytest

from tests.wdp_core import brute_force
from tests.wdp_core.random_awards import random_packages, random_spectrum
from wdp_core import _band_search
from wdp_core.errors import TooLarge
from wdp_core.feasibility import conflict, fits, layout, most_lots
from wdp_core.spectrum import Band, Limit, PlacedCategory, PlainCategory, Separation, Spectrum
from wdp_core.tables import band_tables


def demands(seeds, **shape):
    for seed in seeds:
        rng = Random(seed)
        spectrum = random_spectrum(rng, **shape)
        for _ in range(5):
            yield spectrum, random_packages(rng, spectrum)


def spread(lots, packages):
    """The lots dealt out one at a time to the bidders that asked for them."""
    dealt = [[0] * len(lots) for _ in packages]
    for column, count in enumerate(lots):
        turns = sorted((n, bidder) for bidder, package in enumerate(packages) for n in range(package[column]))
        assert count <= len(turns)
        for _, bidder in turns[:count]:
            dealt[bidder][column] += 1
    return [tuple(package) for package in dealt]


def assert_lays_out(spectrum, packages):
    runs = layout(spectrum, packages)
    wanted = [run for band in spectrum.bands for run in brute_force.runs_wanted(spectrum, packages, band.id)]
    assert sorted((run.category, run.end - run.start) for run in runs) == sorted(wanted)
    assert brute_force.is_layout(spectrum, runs)
    assert list(runs) == sorted(runs, key=lambda run: run.start)


@pytest.mark.parametrize("by_kernel", [False, True])
def test_fits_and_layout_match_brute_force(by_kernel, monkeypatch):
    if by_kernel:
        monkeypatch.setattr(_band_search, "_FIRST_STEPS", 0)
    answers = []
    for spectrum, packages in demands(range(400), placed=5):
        answers.append(brute_force.fits(spectrum, packages))
        assert fits(spectrum, packages) == answers[-1], (spectrum, packages)
        if answers[-1]:
            assert_lays_out(spectrum, packages)
        else:
            assert layout(spectrum, packages) is None
    assert 0.25 < sum(answers) / len(answers) < 0.75


@pytest.mark.parametrize("steps", [0, 10**9])
def test_tightly_packed_bands_are_laid_out_and_take_no_more(steps, monkeypatch):
    monkeypatch.setattr(_band_search, "_FIRST_STEPS", steps)
    for seed in range(120):
        rng = Random(seed)
        spectrum = random_spectrum(rng, bands=1, plain=0, placed=8)
        (table,) = band_tables(spectrum)
        rows = set(map(tuple, table.vectors.tolist()))
        package = spectrum.empty
        for column in rng.choices(range(len(package)), k=20):
            larger = (*package[:column], package[column] + 1, *package[column + 1 :])
            assert fits(spectrum, [larger]) == (table.usage(larger) in rows)
            package = larger if table.usage(larger) in rows else package
        assert_lays_out(spectrum, [package])


def test_a_conflict_has_the_fewest_lots():
    for spectrum, packages in demands(range(200)):
        found, total = conflict(spectrum, packages), spectrum.total(packages)
        assert (found is None) == brute_force.fits(spectrum, packages)
        if found and prod(lots + 1 for lots in total) < 2000:
            assert not brute_force.fits(spectrum, spread(found.lots, packages))
            assert all(f"{lots} × {name}" in found.reason for name, lots in spectrum.counts(found.lots).items())
            for part in product(*(range(lots + 1) for lots in total)):
                assert sum(part) != sum(found.lots) - 1 or brute_force.fits(spectrum, spread(part, packages))


def test_past_the_budget_a_conflict_has_no_lot_to_spare():
    for spectrum, packages in demands(range(100), bands=1, plain=0):
        if found := conflict(replace(spectrum, vector_budget=1), packages):
            assert not brute_force.fits(spectrum, spread(found.lots, packages))
            for column, lots in enumerate(found.lots):
                fewer = (*found.lots[:column], lots - 1, *found.lots[column + 1 :])
                assert not lots or brute_force.fits(spectrum, spread(fewer, packages))


def test_most_lots_is_the_most_that_fit_alone():
    for seed in range(100):
        spectrum = random_spectrum(Random(seed))
        for name, most in zip(spectrum.ids, most_lots(spectrum), strict=True):
            assert brute_force.fits(spectrum, [spectrum.vector({name: most})])
            assert not brute_force.fits(spectrum, [spectrum.vector({name: most + 1})])


BAND = Band("B", 0, 20_000)
X = PlacedCategory("X", "B", "TDD", 5000, 0, 20_000)
Y = PlacedCategory("Y", "B", "TV", 8000, 0, 20_000)


@pytest.mark.parametrize(
    ("spectrum", "packages", "reason"),
    [
        (Spectrum((X,), (BAND,)), [(9,)], "5 × X needs 25 MHz, and its range, 0–20 MHz, has only 20 MHz."),
        (
            Spectrum((X, Y), (BAND,)),
            [(1, 2)],
            "1 × X does not fit with 2 × Y: together they need 21 MHz, and 0–20 MHz has only 20 MHz.",
        ),
        (
            Spectrum((X, replace(Y, from_khz=6000, to_khz=14_000)), (BAND,)),
            [(2, 1)],
            "2 × X does not fit with 1 × Y: however they lie within their ranges in 0–20 MHz, two runs overlap.",
        ),
        (
            Spectrum((replace(X, licensee_gap_khz=500),), (BAND,)),
            [(2,), (2,)],
            "4 × X for 2 bidders does not fit in its range, 0–20 MHz, because of the 0.5 MHz licensee gap of X.",
        ),
        (
            Spectrum((X,), (replace(BAND, guards_above=(("TDD", 1000),)),)),
            [(4,)],
            "because of the 1 MHz guard that TDD keeps from the band's upper edge.",
        ),
        (
            Spectrum((X, replace(Y, to_khz=8000)), (replace(BAND, group_order=("TDD", "TV")),)),
            [(1, 1)],
            "because of the order TDD below TV.",
        ),
        (
            Spectrum((replace(X, raster_khz=5000, to_khz=19_000), replace(Y, to_khz=8000)), (BAND,)),
            [(2, 1)],
            "because of the 5 MHz raster of X.",
        ),
        (
            Spectrum((X, Y), (replace(BAND, guards_below=(("TDD", 1000),)),), (Separation(("TV", "TDD"), 7001),)),
            [(3, 2)],
            "1 × X does not fit with 1 × Y in 0–20 MHz, because of the 7.001 MHz separation between TDD and TV.",
        ),
        (
            Spectrum((PlainCategory("S", 9), PlainCategory("L", 9)), limits=(Limit("row", (1, 3), 6),)),
            [(8, 2)],
            "2 × L and 1 × S count as 7 towards the limit row, which allows 6.",
        ),
    ],
)
def test_a_conflict_names_only_the_rule_that_is_broken(spectrum, packages, reason):
    assert conflict(spectrum, packages).reason.endswith(reason)


def test_a_twin_inside_the_band_keeps_the_upper_guard():
    paired = replace(X, to_khz=10_000, duplex_khz=10_000)
    assert most_lots(Spectrum((paired,), (BAND,))) == (2,)
    assert most_lots(Spectrum((paired,), (replace(BAND, guards_above=(("TDD", 1),)),))) == (1,)


def test_thousands_of_separate_lots_flow_around_a_fixed_one():
    loose = PlacedCategory("N", "B", "IoT", 5, 0, 20_000, contiguous=False)
    spectrum = Spectrum((loose, replace(Y, from_khz=6002, to_khz=14_002)), (BAND,))
    assert len(layout(spectrum, [(2399, 1)])) == 2400
    assert conflict(spectrum, [(10**18, 1)]).lots == (2400, 1)


def test_many_alike_categories_need_no_search_of_their_orders():
    categories = tuple(PlacedCategory(f"C{n}", "B", "AB"[n % 2], 10, 0, 1000) for n in range(100))
    spectrum = Spectrum(categories, (Band("B", 0, 1000),), (Separation(("A", "B"), 10),), vector_budget=1000)
    assert not fits(spectrum, [(1,) * 100])
    assert_lays_out(spectrum, [(0,) + (1,) * 99])


def test_many_categories_that_fit_only_when_gathered_by_group():
    categories = tuple(PlacedCategory(f"C{n}", "B", "ABCD"[n % 4], 100 + n, 0, 3200 + n) for n in range(24))
    separations = tuple(Separation(pair, 150) for pair in combinations("ABCD", 2))
    assert_lays_out(Spectrum(categories, (Band("B", 0, 3300),), separations, vector_budget=1000), [(1,) * 24])


def test_a_demand_too_hard_to_decide_is_refused(monkeypatch):
    monkeypatch.setattr(_band_search, "_LAST_STEPS", 20_000)
    # Even widths cannot fill the two odd halves on either side of the fixed lot.
    widths = [2 * n for n in range(11, 41)]
    half = sum(widths) // 2
    categories = [PlacedCategory(f"C{width}", "B", "G", width, 0, 2 * half + 1) for width in widths]
    fixed = PlacedCategory("fixed", "B", "G", 1, half, half + 1)
    spectrum = Spectrum((*categories, fixed), (Band("B", 0, 2 * half + 1),), vector_budget=1000)
    with pytest.raises(TooLarge, match=r"31 categories .* band B .* 1,000 vectors"):
        fits(spectrum, [(1,) * 31])


@pytest.mark.parametrize("package", [(1,), (1, 1, 1), (-1, 1)])
def test_a_malformed_package_is_an_error(package):
    with pytest.raises(ValueError, match="2 counts of zero or more"):
        fits(Spectrum((X, Y), (BAND,)), [package])
