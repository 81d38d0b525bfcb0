import random
from itertools import pairwise, permutations, product

import pytest

from auction.rules.amounts import BadAmount
from bidding.rules.activity import (
    AgainstRevealedPreference,
    LeftTheClock,
    OverEligibility,
    OverInitialEligibility,
    check_activity,
    check_clock_package,
)
from tests.bidding.histories import AA, AB, EMPTY, RULEBOOK_ROUNDS, A, award_with, history_of
from wdp_core.spectrum import dot

POINTS = award_with()
PREFERENCE = award_with(activity="revealed-preference", cap="revealed-preference")
GARP = award_with(activity="garp", cap="revealed-preference")


def test_the_rulebooks_eligibility_amounts_and_anchors():
    history = history_of(POINTS, 4, RULEBOOK_ROUNDS)
    assert [(s.eligibility, s.amount, s.reducing) for s in history.steps] == [
        (4, 200, False),
        (4, 180, True),
        (3, 210, False),
    ]
    assert [history.from_anchor(POINTS.points_of(package))[0].number for package in (AA, A)] == [2, 3]


def test_points_refuse_what_revealed_preference_allows_in_the_rulebooks_third_round():
    history = history_of(POINTS, 4, RULEBOOK_ROUNDS[:2])
    with pytest.raises(OverEligibility, match="4 points, more than your eligibility of 3"):
        check_activity(POINTS, history, (140, 70), AA)
    check_activity(PREFERENCE, history, (140, 70), AA)
    check_activity(PREFERENCE, history, (150, 70), AA)


def test_a_revealed_preference_refusal_names_the_round_and_the_comparison():
    history = history_of(PREFERENCE, 4, RULEBOOK_ROUNDS[:2])
    with pytest.raises(AgainstRevealedPreference, match=r"since round 2 .* £42, .* £41 .*1 × A \+ 1 × B"):
        check_activity(PREFERENCE, history, (151, 70), AA)


def test_a_garp_refusal_names_the_cycle():
    history = history_of(GARP, 4, RULEBOOK_ROUNDS[:2])
    with pytest.raises(AgainstRevealedPreference) as refused:
        check_activity(GARP, history, (151, 70), AA)
    assert "in round 2 the package of round 3 cost £260 against £180" in str(refused.value)
    assert "in round 3 the package of round 2 cost £221 against £302" in str(refused.value)
    assert "£1 less" in str(refused.value)


@pytest.mark.parametrize("award", [PREFERENCE, GARP])
def test_no_package_may_pass_initial_eligibility(award):
    with pytest.raises(OverInitialEligibility, match="4 points, more than your initial eligibility of 3"):
        check_activity(award, history_of(award, 3, []), (100, 50), AA)


@pytest.mark.parametrize("award", [POINTS, PREFERENCE, GARP])
def test_zero_eligibility_has_left_the_clock(award):
    history = history_of(award, 4, [((100, 50), AA), ((110, 50), EMPTY), ((110, 99), EMPTY)])
    assert len(history.steps) == 2
    with pytest.raises(LeftTheClock):
        check_clock_package(award, "X", history, (110, 500), A)


def test_a_bid_may_not_cost_more_than_the_largest_amount():
    check_clock_package(POINTS, "X", history_of(POINTS, 4, []), (10**15 - 1, 1), AB)
    with pytest.raises(BadAmount):
        check_clock_package(POINTS, "X", history_of(POINTS, 4, []), (10**15, 1), AB)


def has_negative_cycle(rounds):
    cycles = (cycle for length in range(2, len(rounds) + 1) for cycle in permutations(rounds, length))
    return any(
        sum(dot(prices, other) - dot(prices, chosen) for (prices, chosen), (_, other) in pairwise([*cycle, cycle[0]]))
        < 0
        for cycle in cycles
    )


def test_garp_agrees_with_trying_every_cycle():
    chance, packages, verdicts = random.Random(1), list(product(range(3), repeat=2))[1:], []
    for _ in range(1500):
        prices, rounds = (100, 50), []
        for _ in range(chance.randint(2, 5)):
            rounds.append((prices, chance.choice(packages)))
            prices = tuple(price + chance.choice([0, 0, 10, 40]) for price in prices)
        history, (prices, package) = history_of(GARP, 6, rounds[:-1]), rounds[-1]
        points = GARP.points_of(package)
        if points <= history.eligibility:
            continue
        anchor = max(n for n, step in enumerate(history.steps) if step.eligibility >= points)
        try:
            check_activity(GARP, history, prices, package)
            verdicts.append(False)
        except AgainstRevealedPreference:
            verdicts.append(True)
        assert verdicts[-1] == has_negative_cycle(rounds[anchor:])
    assert min(verdicts.count(True), verdicts.count(False)) > 50
