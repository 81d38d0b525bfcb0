from dataclasses import replace

import pytest

from tests.wdp_core.principal_oracle import Oracle, plain_problem, random_problem
from wdp_core.errors import EngineError
from wdp_core.explain import explain
from wdp_core.principal import find_winners, solve
from wdp_core.problem import Settings


@pytest.mark.parametrize("amounts", ["spread", "tied", "huge"])
def test_explanations_match_brute_force(amounts):
    for seed in range(25):
        problem = random_problem(seed, amounts, bidders=7)
        oracle, outcome = Oracle(problem), solve(problem)
        explanation, best = explain(problem, outcome), oracle.value(oracle.best_without())
        for winner, why in zip(outcome.winners, explanation.winners, strict=True):
            assert why.rival_bids == oracle.best_without([winner.bidder])
            assert why.at_reserve or why.coalitions or winner.exact_price == winner.vickrey_price
        shortfalls = {}
        for bids in oracle.allocations:
            for loser in {bid.bidder for bid in bids} - {winner.bidder for winner in outcome.winners}:
                shortfalls[loser] = min(shortfalls.get(loser, best), best - oracle.value(bids))
        assert {loser.bidder: loser.shortfall for loser in explanation.losers} == shortfalls
        for loser in explanation.losers:
            assert tuple(sorted([loser.nearest_bid, *loser.alongside])) in oracle.allocations


def test_the_nearest_bid_wins_with_one_unit_more_than_its_shortfall_and_not_with_one_less():
    for seed in range(15):
        problem = random_problem(seed, "spread", bidders=7)
        for loser in explain(problem, solve(problem)).losers:
            for change in (-1, 1):
                raised = loser.nearest_bid._replace(amount=loser.nearest_bid.amount + loser.shortfall + change)
                winners = find_winners(replace(problem, bids=(*problem.bids, raised)))
                assert (raised in winners.bids) == (change == 1)


def test_both_engines_explain_alike():
    for seed in range(5):
        problem = random_problem(seed, "tied")
        outcome = solve(problem)
        assert explain(problem, outcome, Settings(engine="mip")) == explain(problem, outcome, Settings(engine="dp"))


def test_the_outcome_of_other_bids_is_refused():
    outcome = solve(plain_problem([1], [("P", (1,), 9), ("Q", (1,), 5)]))
    with pytest.raises(EngineError, match="does not belong to these bids"):
        explain(plain_problem([1], [("P", (1,), 9), ("Q", (1,), 6)]), outcome)
