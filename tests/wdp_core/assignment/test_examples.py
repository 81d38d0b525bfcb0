"""Cases worked out by hand, bad input, and the limits."""

from fractions import Fraction

import pytest

from tests.wdp_core.assignment.bands import row, scattered
from wdp_core.assignment import Placement, _layouts, assign, bands_to_assign, describe_run, options, row_blocks
from wdp_core.errors import Cancelled, EngineError, TooLarge
from wdp_core.problem import Settings
from wdp_core.spectrum import Band, Limit, PlacedCategory, PlainCategory, Run, Separation, Spectrum

FOUR_BLOCKS = Spectrum((PlainCategory("A", 4),))
X_AND_Y = {"X": (2,), "Y": (1,), "Loser": (0,)}
MIXED = Spectrum(
    (
        PlainCategory("S", 4),
        PlainCategory("L", 2),
        PlainCategory("E", 3, ("E1", "E2", "E3")),
        PlacedCategory("FDD", "800", "FDD", 5000, 791_000, 821_000, duplex_khz=41_000),
        PlacedCategory("TV", "600", "TV", 7500, 550_000, 606_000),
    ),
    (Band("800", 790_000, 862_000), Band("600", 550_000, 606_000)),
    limits=(Limit("pair", (1, 2, 0, 0, 0), 4, ("a", "b", "c", "d")), Limit("count", (1, 0, 1, 0, 0), 5)),
)
either_engine = pytest.mark.parametrize("engine", ["dp", "mip"])


def blocks(first, last=None):
    return (Run("A", first - 1, last or first),)


def described(spectrum, band, holdings):
    return {
        winner: [" + ".join(describe_run(spectrum, run) for run in option) for option in each]
        for winner, each in options(spectrum, band, holdings).items()
    }


@either_engine
def test_the_rulebook_example(engine):
    assert described(FOUR_BLOCKS, "A", X_AND_Y) == {
        "X": ["blocks 1–2", "blocks 2–3", "blocks 3–4"],
        "Y": ["block 1", "block 2", "block 3", "block 4"],
    }
    bids = {"X": {blocks(1, 2): 100}, "Y": {blocks(1): 60, blocks(4): 20}}
    outcome = assign(FOUR_BLOCKS, "A", X_AND_Y, bids, settings=Settings(engine=engine))
    assert outcome.placements == (
        Placement("X", blocks(1, 2), 100, 40, Fraction(40), 40),
        Placement("Y", blocks(4), 20, 0, Fraction(0), 0),
    )
    assert (outcome.band, outcome.total_bid) == ("A", 120)


@either_engine
def test_two_winners_share_a_rival_bid_and_each_half_is_rounded_up(engine):
    bids = {"W00": {blocks(1): 80}, "W01": {blocks(2): 80}, "W02": {blocks(1, 2): 101}}
    outcome = assign(*row(4, [1, 1, 2]), bids, settings=Settings(engine=engine))
    assert [(p.vickrey_price, p.exact_price, p.additional_price) for p in outcome.placements] == [
        (21, Fraction(101, 2), 51),
        (21, Fraction(101, 2), 51),
        (0, 0, 0),
    ]


def test_the_spare_spectrum_stays_in_one_piece():
    assert described(*row(9, [2])) == {"W00": ["blocks 1–2", "blocks 8–9"]}


def test_a_separation_is_felt_across_a_narrow_lot():
    categories = (
        PlacedCategory("TV", "B", "TV", 8000, 0, 8000),
        PlacedCategory("Mic", "B", "low-power", 2000, 8000, 10_000),
        PlacedCategory("TDD", "B", "TDD", 5000, 0, 40_000),
    )
    spectrum = Spectrum(categories, (Band("B", 0, 40_000),), (Separation(("TV", "TDD"), 16_000),))
    assert described(spectrum, "B", {"X": (1, 1, 0), "Y": (0, 0, 1)}) == {
        "X": ["0–8 MHz + 8–10 MHz"],
        "Y": ["24–29 MHz", "35–40 MHz"],
    }


def test_the_categories_of_a_limit_with_blocks_share_its_row_only():
    holdings = {"X": (1, 0, 0, 2, 0), "Y": (1, 0, 2, 0, 0), "Z": (0, 1, 0, 0, 0)}
    assert bands_to_assign(MIXED, holdings) == ("pair", "E", "800")
    assert described(MIXED, "pair", holdings)["Z"] == ["blocks a–b", "blocks c–d"]
    assert [row_blocks(MIXED, band) for band in ("E", "800")] == [("E1", "E2", "E3"), ()]
    for name in ("S", "count", "TV", "nowhere"):
        with pytest.raises(EngineError, match=f"no band or row of blocks called {name}"):
            options(MIXED, name, holdings)


def test_frequencies_are_worded_exactly_and_with_their_twins():
    assert describe_run(MIXED, Run("FDD", 791_000, 801_000)) == "791–801 MHz paired with 832–842 MHz"
    assert describe_run(MIXED, Run("TV", 550_000, 557_500)) == "550–557.5 MHz"


def test_a_band_without_choice_or_without_winners_costs_nothing():
    assert assign(*row(3, [3]), {"W00": {blocks(1, 3): 7}}).placements == (
        Placement("W00", blocks(1, 3), 7, 0, Fraction(0), 0),
    )
    assert assign(*row(3, [0]), {}).placements == ()
    assert options(MIXED, "600", {}) == {}


@pytest.mark.parametrize(
    ("bids", "message"),
    [
        ({"X": {blocks(1): 5}}, "X bid for A 0–1, which is not one of its options in A"),
        ({"Loser": {blocks(1): 5}}, "Loser bid for"),
        ({"Y": {blocks(1): -1}}, "Y bid -1 in A"),
        ({"Y": {blocks(1): 1.5}}, "whole number"),
        ({"Y": {blocks(1): 10**15 + 1}}, "whole number"),
    ],
)
def test_a_bad_bid_is_refused(bids, message):
    with pytest.raises(EngineError, match=message):
        assign(FOUR_BLOCKS, "A", X_AND_Y, bids)


def test_holdings_that_do_not_fit_are_refused():
    with pytest.raises(EngineError, match="do not fit in A"):
        options(*row(4, [3, 2]))


def test_a_category_in_two_rows_is_refused():
    spectrum = Spectrum(FOUR_BLOCKS.categories, limits=tuple(Limit(name, (1,), 2, ("a", "b")) for name in "PQ"))
    with pytest.raises(EngineError, match="two rows of blocks, P and Q"):
        bands_to_assign(spectrum, {"X": (1,)})


def test_too_many_options_are_refused():
    with pytest.raises(TooLarge, match="more than 1,000,000 options"):
        options(*scattered(60, [6] * 10))


def test_too_many_layouts_are_refused(monkeypatch):
    monkeypatch.setattr(_layouts, "MAX_STEPS", 1000)
    with pytest.raises(TooLarge, match="too many different sizes"):
        options(*row(100, range(1, 11)))


def test_auto_hands_over_where_the_dynamic_programme_is_out_of_memory():
    band, bids = row(14, [1] * 12), {"W03": {blocks(5): 9}, "W07": {blocks(5): 4}}
    with pytest.raises(TooLarge, match="auto or the mip engine"):
        assign(*band, bids, settings=Settings(engine="dp", memory_mb=1))
    assert assign(*band, bids, settings=Settings(memory_mb=1)) == assign(*band, bids, settings=Settings(engine="dp"))


@either_engine
def test_progress_is_reported_and_every_step_can_be_cancelled(engine):
    bids, seen = {"X": {blocks(1, 2): 100}, "Y": {blocks(1): 60}}, []
    assign(FOUR_BLOCKS, "A", X_AND_Y, bids, settings=Settings(engine=engine, on_progress=seen.append))
    assert (seen[-1].step, seen[-1].best, seen[-1].bound) == ("Finding core prices", 100, 100)
    for stop_at in range(len(seen)):
        steps = []
        settings = Settings(engine=engine, on_progress=steps.append, cancelled=lambda s=steps, n=stop_at: len(s) >= n)
        with pytest.raises(Cancelled):
            assign(FOUR_BLOCKS, "A", X_AND_Y, bids, settings=settings)
        assert steps == seen[:stop_at]
