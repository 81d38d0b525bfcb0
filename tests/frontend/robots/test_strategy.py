"""Robots obey every option, and bid what their values say."""

import random
from dataclasses import replace

import pytest

from auction.award_file import parse_award
from auction.examples import example_names, example_text
from bidding.rules.activity import check_clock_package
from bidding.rules.history import ClockHistory
from bidding.rules.supplementary import check_list
from frontend.robots.strategy import clock_package, supplementary_list
from frontend.robots.valuation import Valuation, draw_valuation
from tests.auction.test_package_rules import AWARD as EVERY_PACKAGE_RULE
from tests.bidding.histories import AA, AB, RULEBOOK_ROUNDS, A, award_with, history_of
from tests.bidding.test_random_play import ACTIVITY_AND_CAP

AWARDS = {name: parse_award(example_text(name)) for name in example_names()} | {"rules": EVERY_PACKAGE_RULE}


@pytest.mark.parametrize(("activity", "cap"), ACTIVITY_AND_CAP)
@pytest.mark.parametrize("name", AWARDS)
def test_no_robot_bid_is_refused(name, activity, cap):
    award = replace(AWARDS[name], rules=replace(AWARDS[name].rules, activity=activity, cap=cap, max_packages=20))
    unit, eligibility = award.rules.price_unit, award.rules.max_points or 12
    for seed, bidder in enumerate(["Old", "New", "Full"]):
        valuation, chance = draw_valuation(award, bidder, eligibility, seed), random.Random(seed)
        history, prices = ClockHistory(eligibility), award.reserves
        while history.eligibility and len(history.steps) < 8:
            package = clock_package(award, valuation, history, prices)
            check_clock_package(award, bidder, history, prices, package)
            history = history.then(award, prices, package)
            prices = tuple(price + chance.choice([0, 1]) * (price // unit // 4 + 1) * unit for price in prices)
        assert history.entered
        rows = supplementary_list(award, valuation, history)
        check_list(award, bidder, history, rows)
        assert rows and all(row.amount <= valuation.most_for(row.package) for row in rows)


def test_a_robot_takes_the_best_surplus_that_its_budget_allows():
    award, values = award_with(), {AA: 500, AB: 300, A: 200}
    assert clock_package(award, Valuation(values, 1000), ClockHistory(4), (100, 50)) == AA
    assert clock_package(award, Valuation(values, 190), ClockHistory(4), (100, 50)) == AB


def test_a_robot_lists_each_package_at_its_value_or_its_cap():
    award, valuation = award_with(), Valuation({AA: 500, AB: 300, A: 200}, 1000)
    assert dict(supplementary_list(award, valuation, history_of(award, 4, RULEBOOK_ROUNDS))) == {
        AA: 380,
        AB: 300,
        A: 200,
    }


def test_values_depend_only_on_the_seed():
    draw = draw_valuation.__wrapped__
    assert draw(AWARDS["demo"], "X", 12, 1) == draw(AWARDS["demo"], "X", 12, 1) != draw(AWARDS["demo"], "X", 12, 2)
