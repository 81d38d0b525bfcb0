"""Bands with too many plans to list."""

from math import comb
from random import Random

import pytest

from auction.award_file import parse_award
from auction.examples import example_text
from tests.wdp_core.assignment.bands import crowded, row, scattered, uniform_bids
from tests.wdp_core.brute_force import is_layout
from wdp_core.assignment import assign, bands_to_assign, options
from wdp_core.draw import Draw
from wdp_core.problem import MAX_AMOUNT, Settings
from wdp_core.spectrum import Run


def agreed_outcome(band, bids):
    by_dp, by_mip = (assign(*band, bids, seed="s", settings=Settings(engine=engine)) for engine in ("dp", "mip"))
    assert by_dp == by_mip
    return by_dp


@pytest.mark.parametrize(("top", "share"), [(0, 0), (2, 0.3), (MAX_AMOUNT, 0.15)])
def test_the_engines_agree_on_twelve_winners_in_forty_blocks(top, share):
    band = row(40, [1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 5, 6])
    outcome = agreed_outcome(band, uniform_bids(Random(top), options(*band), top=top, share=share))
    held = [block for p in outcome.placements for run in p.option for block in range(run.start, run.end)]
    assert len(held) == len(set(held)) == 38


@pytest.mark.parametrize("band", [row(17, [1, 2, 2, 3, 3, 4]), scattered(8, [3, 2, 2])], ids=["row", "scattered"])
def test_the_engines_tell_apart_huge_amounts_that_differ_by_units(band):
    rng = Random(1)
    for _ in range(3):
        bids = {
            winner: {option: rng.randint(0, 3) * (MAX_AMOUNT // 4) + rng.randint(0, 2) for option in each}
            for winner, each in options(*band).items()
        }
        assert agreed_outcome(band, bids).total_bid > MAX_AMOUNT


@pytest.mark.parametrize("seed", range(4))
def test_the_engines_agree_on_outcomes_of_the_36_category_award(seed):
    rng, spectrum = Random(seed), parse_award(example_text("digital-dividend")).spectrum
    holdings = crowded(rng, spectrum, 5, spectrum.ids)
    for band in bands_to_assign(spectrum, holdings):
        bids = uniform_bids(rng, options(spectrum, band, holdings))
        outcome = agreed_outcome((spectrum, band, holdings), bids)
        assert is_layout(spectrum, [run for placement in outcome.placements for run in placement.option])


def test_thirty_winners_without_bids_choose_in_the_order_of_the_draw():
    band, draw = row(30, [1] * 30), Draw("s", "assignment:A")
    free, expected = {(Run("A", block, block + 1),) for block in range(30)}, {}
    for winner in sorted(band[2], key=draw.bidder_rank):
        expected[winner] = min(free, key=lambda option, winner=winner: draw.choice_rank(winner, option))
        free.remove(expected[winner])
    assert {p.bidder: p.option for p in assign(*band, {}, seed="s").placements} == expected


def test_thirty_winners_with_huge_bids_pay_the_ladder_of_displaced_values():
    """Winner i values block b at (i + 1) × b units, so it takes block i and pushes each lower winner down by one."""
    band, unit = row(30, [1] * 30), 10**12 + 1
    bids = {w: {o: (int(w[1:]) + 1) * o[0].start * unit for o in each} for w, each in options(*band).items()}
    found = [(p.option[0].start, p.additional_price) for p in assign(*band, bids).placements]
    assert found == [(i, unit * i * (i + 1) // 2) for i in range(30)]


def test_scattered_lots_can_take_any_of_the_places():
    band = scattered(16, [5, 5, 6])
    offered = options(*band)
    assert [len(each) for each in offered.values()] == [comb(16, 5), comb(16, 5), comb(16, 6)]
    lowest = offered["W00"][0]
    outcome = assign(*band, {"W00": {lowest: 70}, "W01": {lowest: 30}})
    assert (outcome.placements[0].option, outcome.placements[0].additional_price) == (lowest, 30)
    assert len({run for placement in outcome.placements for run in placement.option}) == 16
