import random
from dataclasses import replace
from fractions import Fraction

import pytest

from tests.wdp_core.principal_oracle import AMOUNTS, Oracle, plain_problem, random_problem
from wdp_core._winners import leaders, passes
from wdp_core.draw import Draw
from wdp_core.errors import EngineError, TooLarge
from wdp_core.principal import best_without, find_winners, price_winners, solve
from wdp_core.problem import MAX_AMOUNT, MAX_BIDDERS, Bid, Settings
from wdp_core.spectrum import Band, PlacedCategory, Spectrum

DP, MIP = Settings(engine="dp"), Settings(engine="mip")
both_engines = pytest.mark.parametrize("settings", [DP, MIP], ids=["dp", "mip"])


def check_against_brute_force(problem, settings):
    oracle, outcome = Oracle(problem), solve(problem, settings)
    assert tuple(Bid(w.bidder, w.package, w.bid) for w in outcome.winners) == oracle.best_without()
    assert {w.bidder: (w.vickrey_price, w.exact_price) for w in outcome.winners} == oracle.prices()
    won = {winner.bidder: winner for winner in outcome.winners}
    for winner in outcome.winners:
        assert winner.base_price % problem.price_unit == 0
        assert 0 <= winner.base_price - winner.exact_price < problem.price_unit
    for coalition in outcome.coalitions:
        assert sum(won[bidder].exact_price for bidder in coalition.winners) == coalition.opportunity_cost
        assert coalition.rival_bids in oracle.allocations
        assert not {bid.bidder for bid in coalition.rival_bids} & set(coalition.winners)
        assert oracle.value(coalition.rival_bids) == oracle.value(oracle.best_without(coalition.winners))
    return outcome


@pytest.mark.parametrize("amounts", AMOUNTS)
def test_the_dynamic_programme_matches_brute_force(amounts):
    for seed in range(50):
        check_against_brute_force(random_problem(seed, amounts, bidders=6), DP)


@pytest.mark.parametrize("amounts", AMOUNTS)
@pytest.mark.parametrize("states_bits", [-99, 99], ids=["by size", "by bidder"])
def test_the_paths_that_only_large_problems_take_match_brute_force(amounts, states_bits, monkeypatch):
    monkeypatch.setattr(leaders, "_MOST_TIES", 1)
    monkeypatch.setattr(leaders, "_MOST_ROUNDED_TIES", 1)
    monkeypatch.setattr(passes, "_FEW_STATES_BITS", states_bits)
    monkeypatch.setattr(passes, "_LEAST_PATIENCE", 1)
    monkeypatch.setattr(passes, "_PRICING_WORK", 10**9)
    monkeypatch.setattr(passes, "_WORK_WORTH_THREADS", -1)
    for seed in range(100, 112):
        check_against_brute_force(random_problem(seed, amounts, bidders=6), replace(DP, threads=1 + seed % 3))


@pytest.mark.parametrize("amounts", AMOUNTS)
def test_integer_programming_matches_brute_force_and_names_the_same_coalitions(amounts):
    for seed in range(200, 207):
        problem = random_problem(seed, amounts)
        outcome = check_against_brute_force(problem, MIP)
        assert outcome.engine == "mip"
        assert replace(outcome, engine="dp") == solve(problem, DP)


def test_the_engines_agree_on_layouts_with_every_option():
    for seed in range(300, 345):
        problem = random_problem(seed, "spread", bidders=7)
        assert find_winners(problem, MIP).bids == find_winners(problem, DP).bids


def crowded(seed, premium):
    """Too large for brute force, and large enough for bit sets of several words."""
    rng = random.Random(seed)
    packages = [(bidder, tuple(rng.choices((0, 0, 1, 2), k=9))) for bidder in range(7) for _ in range(25)]
    return plain_problem([4] * 9, [(f"B{b}", p, 100 * sum(p) + premium(rng, p)) for b, p in packages])


@pytest.mark.parametrize("seed", range(3))
def test_row_order_repeats_and_threads_change_nothing(seed, monkeypatch):
    problem = crowded(seed, lambda rng, package: rng.randint(0, 1))
    expected = solve(problem, DP)
    rows = [*problem.bids, *problem.bids[:20], *(bid._replace(amount=bid.amount - 1) for bid in problem.bids[20:40])]
    random.Random(seed).shuffle(rows)
    monkeypatch.setattr(passes, "_WORK_WORTH_THREADS", -1)
    assert solve(replace(problem, bids=tuple(rows)), replace(DP, threads=3)) == expected


@pytest.mark.parametrize("seed", range(3))
def test_both_orders_of_search_agree_beyond_brute_force(seed, monkeypatch):
    problem = crowded(seed, lambda rng, package: rng.randint(0, 20 * sum(package)))
    expected = solve(problem, DP)
    monkeypatch.setattr(passes, "_LEAST_PATIENCE", 1_500)
    monkeypatch.setattr(passes, "_PRICING_WORK", 10**9)
    assert solve(problem, DP) == expected
    monkeypatch.setattr(passes, "_FEW_STATES_BITS", 99)
    assert solve(problem, DP) == expected


def test_the_engines_agree_where_only_the_large_bidders_want_some_categories():
    rng, bids = random.Random(1), []
    for number, wanted in enumerate([range(16)] * 2 + [range(first, first + 6) for first in (0, 2, 4, 6)]):
        for _ in range(45):
            package = tuple(rng.choice((0, 1, 1, 2)) if column in wanted else 0 for column in range(16))
            bids.append((f"B{number}", package, rng.randint(95 * sum(package), 105 * sum(package))))
    problem = plain_problem([3] * 16, bids)
    assert find_winners(problem, DP).bids == find_winners(problem, MIP).bids


def test_the_steps_give_the_same_outcome_as_solve():
    for seed in range(10):
        problem = random_problem(seed, "tied")
        winners = find_winners(problem, DP)
        without = {bid.bidder: best_without(problem, [bid.bidder], DP) for bid in winners.bids}
        assert price_winners(problem, winners, without, DP) == solve(problem, DP)
        assert best_without(problem, ["B0", "B2"]).bids == Oracle(problem).best_without(["B0", "B2"])


@both_engines
def test_two_small_bidders_share_the_cost_of_a_large_one(settings):
    problem = plain_problem([1, 1], [("P", (1, 0), 900), ("Q", (0, 1), 802), ("R", (1, 1), 1_001)])
    outcome = solve(problem, settings)
    assert [(w.vickrey_price, w.exact_price, w.base_price) for w in outcome.winners] == [
        (199, Fraction(1099, 2), 550),
        (101, Fraction(903, 2), 452),
    ]
    assert outcome.coalitions[-1].winners == ("P", "Q")
    assert outcome.coalitions[-1].rival_bids == (Bid("R", (1, 1), 1_001),)


@both_engines
def test_a_licensee_gap_favours_one_holder_over_two(settings):
    spectrum = Spectrum((PlacedCategory("TDD", "band", "TDD", 5, 0, 20, licensee_gap_khz=5),), (Band("band", 0, 20),))
    bids = (Bid("P", (2,), 60), Bid("Q", (2,), 60), Bid("Q", (1,), 30), Bid("R", (4,), 91))
    problem = replace(plain_problem([4], []), spectrum=spectrum, bids=bids)
    assert find_winners(problem, settings).bids == (Bid("R", (4,), 91),)


@both_engines
@pytest.mark.parametrize("bids", [[], [("P", (0,), 5)], [("P", (3,), 5)]], ids=["no bids", "empty", "too many lots"])
def test_nothing_to_sell_to(settings, bids):
    outcome = solve(plain_problem([2], bids), settings)
    assert (outcome.winners, outcome.coalitions) == ((), ())


@pytest.mark.parametrize(("settings", "bidders", "lots"), [(DP, 400, 300), (MIP, 60, 30)], ids=["dp", "mip"])
def test_the_draw_among_very_many_ties(settings, bidders, lots):
    names, draw = [f"B{number}" for number in range(bidders)], Draw("", "principal")
    expected, spare = [], bidders - lots
    for name in sorted(names, key=draw.bidder_rank):
        if len(expected) == lots or (spare and draw.choice_rank(name, {}) < draw.choice_rank(name, {"C0": 1})):
            spare -= 1
        else:
            expected.append(name)
    winners = find_winners(plain_problem([lots], [(name, (1,), MAX_AMOUNT) for name in names]), settings)
    assert [bid.bidder for bid in winners.bids] == sorted(expected)


def test_one_unit_decides_among_the_largest_totals():
    bids = [(f"B{number:03}", (1,), MAX_AMOUNT - number) for number in range(MAX_BIDDERS)]
    winners = find_winners(plain_problem([MAX_BIDDERS - 1], bids), DP)
    assert [bid.bidder for bid in winners.bids] == [name for name, _, _ in bids[:-1]]


@both_engines
def test_a_thousand_categories(settings):
    def block(first, end):
        return tuple(int(first <= column < end) for column in range(1_000))

    bids = [(f"B{n}", block(100 * n, 100 * n + 100), 1_000) for n in range(10)] + [("All", block(0, 1_000), 9_999)]
    outcome = solve(plain_problem([1] * 1_000, bids), settings)
    assert [winner.exact_price for winner in outcome.winners] == [Fraction(9_999, 10)] * 10


@both_engines
def test_quantities_beyond_the_levels_of_the_bit_sets(settings):
    bids = [("P", (500_001,), 5_000_100), ("Q", (500_000,), 5_000_090), ("R", (499_999,), 5_000_000)]
    assert [bid.bidder for bid in find_winners(plain_problem([1_000_000], bids), settings).bids] == ["P", "R"]


def test_integer_programming_refuses_huge_totals_that_are_too_close():
    problem = plain_problem([5], [(f"B{n}", (1,), MAX_AMOUNT - n) for n in range(10)])
    with pytest.raises(TooLarge, match="amounts are too large"):
        find_winners(problem, MIP)
    assert find_winners(problem).total_bid == 5 * MAX_AMOUNT - 10


@pytest.mark.parametrize(
    ("bids", "message"),
    [
        ([("P", (1,), MAX_AMOUNT + 1)], "limit is 1,000,000,000,000,000"),
        ([("P", (1,), 10**30)], "beyond the limit"),
        ([(f"B{n}", (1,), 1) for n in range(MAX_BIDDERS + 1)], "1,001 bidders"),
        ([("P", (1, 1), 1)], "package of P has 2 categories, not 1"),
        ([("P", (-1,), 1)], "negative number of lots"),
        ([("P", (2,), 1)], "P bid 1, less than its reserve"),
    ],
)
def test_bids_that_cannot_be_solved_are_refused(bids, message):
    with pytest.raises(EngineError, match=message):
        solve(plain_problem([2], bids))


def test_prices_need_every_solve_without_a_winner():
    problem = plain_problem([1], [("P", (1,), 5)])
    with pytest.raises(EngineError, match="P's is missing"):
        price_winners(problem, find_winners(problem), {})
