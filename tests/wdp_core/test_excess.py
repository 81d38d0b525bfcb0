from dataclasses import replace
from itertools import product
from math import prod
from random import Random

import pytest

from tests.wdp_core import brute_force
from tests.wdp_core.random_awards import random_packages, random_spectrum
from wdp_core import _band_demand, _limits
from wdp_core.errors import TooLarge
from wdp_core.excess import excess_demand, excess_reasons
from wdp_core.spectrum import Band, Limit, PlacedCategory, PlainCategory, Separation, Spectrum


def small_demands(seeds, **shape):
    for seed in seeds:
        rng = Random(seed)
        spectrum = random_spectrum(rng, **shape)
        for _ in range(4):
            packages = random_packages(rng, spectrum)
            if prod(lots + 1 for package in packages for lots in package) <= 150:
                yield spectrum, packages


@pytest.mark.parametrize("whole_table", [False, True])
def test_excess_matches_brute_force(whole_table, monkeypatch):
    if whole_table:
        monkeypatch.setattr(_band_demand, "_FEW_PARTS", 0)
    in_excess = 0
    for spectrum, packages in small_demands(range(300 * whole_table, 300 + 300 * whole_table)):
        excess = excess_demand(spectrum, packages)
        assert excess == brute_force.excess_demand(spectrum, packages), (spectrum, packages)
        assert any(excess) != brute_force.fits(spectrum, packages)
        in_excess += any(excess)
    assert in_excess > 200


def test_each_category_in_excess_has_a_reason_that_starts_with_it():
    for spectrum, packages in small_demands(range(200)):
        reasons = excess_reasons(spectrum, packages)
        assert list(reasons) == list(spectrum.counts(excess_demand(spectrum, packages)))
        for category, reason in reasons.items():
            assert reason.split()[2].rstrip(",") == category


@pytest.mark.parametrize("gap", [1, 2, 7, 10, 13])
def test_licensee_gaps_match_brute_force_for_every_small_demand(gap):
    shared = PlacedCategory("T", "B", "TDD", 10, 0, 44, licensee_gap_khz=gap)
    spectrum = Spectrum((shared, PlacedCategory("F", "B", "FDD", 11, 0, 44)), (Band("B", 0, 44),))
    for first, second, third, other in product((1, 2, 3), (1, 2), (0, 1), (0, 1, 2)):
        packages = [(first, 0), (second, other), (third, 0)]
        assert excess_demand(spectrum, packages) == brute_force.excess_demand(spectrum, packages), packages


def test_the_integer_programme_agrees_on_overlapping_limits(monkeypatch):
    monkeypatch.setattr(_limits, "_MOST_STEPS", 0)
    for spectrum, packages in small_demands(range(150), bands=0, plain=4):
        assert excess_demand(spectrum, packages) == brute_force.excess_demand(spectrum, packages)


def test_a_long_chain_of_limits():
    size = 200
    limits = tuple(Limit(f"L{n}", tuple(int(c in (n, n + 1)) for c in range(size)), 3) for n in range(size - 1))
    spectrum = Spectrum(tuple(PlainCategory(f"P{n}", 2) for n in range(size)), limits=limits)
    assert excess_demand(spectrum, [(2,) * size]) == (1,) * size


def test_large_supplies_under_one_limit():
    categories = tuple(PlainCategory(name, 5000) for name in "ABC")
    spectrum = Spectrum(categories, limits=(Limit("L", (1, 2, 3), 29_000),))
    assert excess_demand(spectrum, [(5000, 5000, 5000)]) == (1000, 500, 334)


NEIGHBOURS = Spectrum(
    (
        PlacedCategory("TV", "B", "broadcast", 8000, 600_000, 608_000),
        PlacedCategory("Mic", "B", "low-power", 2000, 608_000, 610_000),
        PlacedCategory("Up", "B", "mobile", 5000, 610_000, 620_000),
        PlainCategory("Small", 4),
        PlainCategory("Large", 2),
        PlainCategory("Link", 1),
    ),
    (Band("B", 600_000, 620_000),),
    (Separation(("broadcast", "mobile"), 5000),),
    (Limit("row", (0, 0, 0, 1, 2, 0), 4),),
)


def test_a_guard_is_felt_across_a_lot_that_stands_in_nobodys_way():
    demand = [(1, 1, 2, 3, 1, 3)]
    assert excess_demand(NEIGHBOURS, demand) == (1, 0, 1, 1, 1, 2)
    apart = "in 600–620 MHz, because of the 5 MHz separation between"
    assert excess_reasons(NEIGHBOURS, demand) == {
        "TV": f"1 × TV does not fit with 2 × Up {apart} broadcast and mobile.",
        "Up": f"2 × Up does not fit with 1 × TV {apart} mobile and broadcast.",
        "Small": "3 × Small and 1 × Large count as 5 towards the limit row, which allows 4.",
        "Large": "1 × Large and 3 × Small count as 5 towards the limit row, which allows 4.",
        "Link": "3 × Link is more than its supply of 1.",
    }


def test_a_reason_may_need_one_bidders_lots_where_two_bidders_would_not_fit():
    shared = PlacedCategory("T", "B", "TDD", 5000, 0, 10_000, licensee_gap_khz=1000)
    spectrum = Spectrum((shared, PlacedCategory("F", "B", "FDD", 5000, 0, 10_000)), (Band("B", 0, 10_000),))
    assert excess_reasons(spectrum, [(2, 0), (1, 1)])["F"].startswith("1 × F does not fit with 2 × T: together")


def test_no_bidders_and_absurd_demands():
    assert excess_demand(NEIGHBOURS, []) == NEIGHBOURS.empty
    huge = 10**30
    assert excess_demand(NEIGHBOURS, [(huge,) * 6]) == (huge, huge - 1, huge - 1, huge, huge, huge - 1)


def test_a_band_past_its_budget_still_answers_for_a_demand_within_it(monkeypatch):
    monkeypatch.setattr(_band_demand, "_FEW_PARTS", 0)
    spectrum = replace(NEIGHBOURS, vector_budget=5)
    assert excess_demand(spectrum, [(1, 0, 2, 0, 0, 0)]) == (1, 0, 1, 0, 0, 0)
    with pytest.raises(TooLarge, match=r"Band B .* budget of 5"):
        excess_demand(spectrum, [(1, 1, 2, 0, 0, 0)])
