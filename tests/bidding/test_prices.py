import pytest

from bidding.rules.disclosure import Disclosed, disclose
from bidding.rules.prices import BadPrice, check_prices, next_prices
from tests.bidding.histories import award_with


@pytest.mark.parametrize(
    ("rules", "prices", "expected"),
    [
        ({}, (100, 50), (110, 50)),
        ({}, (101, 50), (112, 50)),
        ({"price_unit": 25}, (100, 50), (125, 50)),
        ({"increment_percent": 2.2}, (1500, 50), (1533, 50)),
        ({"increment": "scaled"}, (100, 50), (110, 50)),
        ({"increment": "scaled", "greatest_increment_percent": 30}, (3 * 10**14, 50), (34 * 10**13, 50)),
        ({}, (0, 50), (1, 50)),
    ],
)
def test_prices_rise_exactly_and_only_with_excess(rules, prices, expected):
    assert next_prices(award_with(**rules), prices, demand=(3, 2), excess=(1, 0)) == expected


@pytest.mark.parametrize("proposed", [(110, 50), (200, 50)])
def test_the_auctioneer_may_set_from_one_unit_to_a_doubling(proposed):
    check_prices(award_with(price_unit=10), (100, 50), (1, 0), proposed)


@pytest.mark.parametrize(
    ("proposed", "words"),
    [
        ((100, 50), "A has excess demand, so its price must be from £110 to £200"),
        ((210, 50), "from £110 to £200; you gave £210"),
        ((115, 50), "multiple of the price unit, 10"),
        ((110, 60), "B has no excess demand"),
        ((110.0, 50), "whole number"),
        ((110,), "each category"),
    ],
)
def test_other_prices_are_refused(proposed, words):
    with pytest.raises(BadPrice, match=words):
        check_prices(award_with(price_unit=10), (100, 50), (1, 0), proposed)


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        ("aggregate", Disclosed((3, 2), None)),
        ("excess", Disclosed(None, (1, 0))),
        ("prices-only", Disclosed(None, None)),
    ],
)
def test_bidders_learn_what_the_award_discloses(policy, expected):
    assert disclose(award_with(disclosure=policy).rules, (3, 2), (1, 0)) == expected
