"""Seeded random awards with every option, against a list of all their plans."""

from dataclasses import replace
from itertools import pairwise
from math import ceil
from random import Random

import pytest

from tests.wdp_core.assignment import permutations
from tests.wdp_core.brute_force import fits, is_layout
from tests.wdp_core.random_awards import random_spectrum
from wdp_core.assignment import assign, bands_to_assign, options, row_blocks
from wdp_core.problem import Settings
from wdp_core.spectrum import PlainCategory, Spectrum


def random_outcome(rng):
    """Lots are handed out while they fit, so bands come out nearly full as well as nearly empty."""
    spectrum = random_spectrum(rng)
    if spectrum.limits:
        row, *others = spectrum.limits
        spectrum = replace(spectrum, limits=(replace(row, blocks=tuple(f"b{n}" for n in range(row.max))), *others))
    holdings = dict.fromkeys("WXYZ"[: rng.randint(1, 4)], spectrum.empty)
    for _ in range(rng.randint(2, 20)):
        winner, category = rng.choice(list(holdings)), rng.choice(spectrum.ids)
        grown = holdings | {winner: spectrum.total([holdings[winner], spectrum.vector({category: 1})])}
        if sum(spectrum.total(grown.values())) <= 6 and fits(spectrum, list(grown.values())):
            holdings = grown
    return spectrum, holdings


def random_bands(seed, count):
    rng = Random(seed)
    for _ in range(count):
        spectrum, holdings = random_outcome(rng)
        for band in bands_to_assign(spectrum, holdings):
            yield rng, spectrum, band, holdings


def random_bids(rng, offered):
    """No bids, many ties, ordinary amounts, or huge amounts a unit apart."""
    density, unit, top = rng.choice((0, 0.2, 0.2, 0.5, 1)), rng.choice((1, 1, 10**13 + 7)), rng.choice((2, 90))
    return {
        winner: {option: unit * rng.randint(0, top) + rng.randint(0, 1) for option in each if rng.random() < density}
        for winner, each in offered.items()
    }


def check_outcome(spectrum, band, holdings, bids, plans, *, seed, engine):
    outcome = assign(spectrum, band, holdings, bids, seed=seed, settings=Settings(engine=engine))
    won = permutations.winning_plan(plans, bids, band, seed)
    vickrey, exact = permutations.prices(plans, bids, won)
    found = [(p.bidder, p.option, p.vickrey_price, p.exact_price, p.additional_price) for p in outcome.placements]
    assert found == [(w, won[w], vickrey[w], exact[w], ceil(exact[w])) for w in sorted(won)]
    assert outcome.total_bid == permutations.worth(won, bids)
    return outcome


@pytest.mark.parametrize("seed", range(3))
def test_options_are_the_distinct_placements_over_all_plans(seed):
    for _, spectrum, band, holdings in random_bands(seed, 80):
        expected = permutations.options_of(permutations.all_plans(spectrum, band, holdings))
        found = options(spectrum, band, holdings)
        assert {w: sorted(each) for w, each in found.items()} == {w: sorted(each) for w, each in expected.items()}
        assert list(options(spectrum, band, dict(reversed(holdings.items()))).items()) == list(found.items())


@pytest.mark.parametrize(("engine", "count"), [("dp", 200), ("mip", 50)])
def test_plan_draw_and_prices_follow_the_rules_and_license_nothing_twice(engine, count):
    for rng, spectrum, band, holdings in random_bands(engine, count):
        bids = random_bids(rng, options(spectrum, band, holdings))
        plans = permutations.all_plans(spectrum, band, holdings)
        outcome = check_outcome(spectrum, band, holdings, bids, plans, seed=str(rng.random()), engine=engine)
        runs = sorted((run for p in outcome.placements for run in p.option), key=lambda run: run.start)
        assert all(low.end <= high.start for low, high in pairwise(runs))
        if blocks := row_blocks(spectrum, band):
            assert runs[0].start >= 0 and runs[-1].end <= len(blocks)
        else:
            assert is_layout(spectrum, runs)


@pytest.mark.parametrize(("engine", "count"), [("dp", 30), ("mip", 12)])
def test_small_winners_together_pay_to_displace_a_large_one(engine, count):
    rng, above_vickrey = Random(count), 0
    spectrum, holdings = Spectrum((PlainCategory("A", 8),)), {"W": (1,), "X": (1,), "Y": (2,), "Z": (3,)}
    offered, plans = options(spectrum, "A", holdings), permutations.all_plans(spectrum, "A", holdings)
    for _ in range(count):
        unit = rng.choice((1, 10**13 + 7))
        bids = {w: {o: unit * rng.randint(20, 60) + 1 for o in rng.sample(each[:4], 1)} for w, each in offered.items()}
        outcome = check_outcome(spectrum, "A", holdings, bids, plans, seed="", engine=engine)
        above_vickrey += any(p.exact_price > p.vickrey_price for p in outcome.placements)
    assert above_vickrey
