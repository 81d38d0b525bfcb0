import random
from fractions import Fraction

import highspy
import pytest

from tests.wdp_core.core_by_faces import prices_by_trying_every_face
from tests.wdp_core.random_cores import random_core
from wdp_core.core_prices import Constraint, Payer, core_prices
from wdp_core.errors import EngineError


def first_broken(constraints):
    return lambda prices: [c for c in constraints if c.is_broken_by(prices)][:1]


@pytest.mark.parametrize("top", [4, 60, 10**15])
def test_prices_match_a_search_of_every_face(top):
    rng = random.Random(top)
    for winners in [1, 2, 2, *[3] * 20, 4, 4, 4]:
        payers, constraints = random_core(rng, winners, 4, top)
        expected = prices_by_trying_every_face(payers, constraints)
        assert core_prices(payers, first_broken(constraints)).prices == expected


@pytest.mark.parametrize("top", [5, 1000])
def test_many_winners_pay_the_least_total_whatever_the_order_of_constraints(top):
    payers, constraints = random_core(random.Random(top), 60, 100, top)
    prices = core_prices(payers, first_broken(constraints)).prices
    model = highspy.Highs()
    model.silent()
    price = {name: model.addVariable(max(p.floor, p.vickrey), p.bid) for name, p in payers.items()}
    for winners, cost in constraints:
        model.addConstr(sum(price[name] for name in winners) >= cost)
    model.minimize(sum(price.values()))
    assert float(sum(prices.values())) == pytest.approx(model.getObjectiveValue(), rel=1e-9)
    assert not any(constraint.is_broken_by(prices) for constraint in constraints)
    assert core_prices(payers, lambda _: [], known=reversed(constraints)).prices == prices


def test_a_reference_below_the_floor_is_not_raised_to_it():
    both = Constraint(frozenset("AB"), 100)
    result = core_prices({"A": Payer(40, 90, 10), "B": Payer(0, 90, 10)}, lambda _: [both])
    assert result.prices == {"A": 50, "B": 50}
    assert result.binding == (both,)


def test_the_least_total_comes_before_nearness():
    payers = {"A": Payer(0, 10, 0, 10**15), "B": Payer(0, 10, 0), "C": Payer(0, 10, 0, 10**15)}
    known = [Constraint(frozenset("AB"), 7), Constraint(frozenset("BC"), 7), Constraint(frozenset("AC"), 1)]
    assert core_prices(payers, lambda _: [], known=known).prices == {
        "A": Fraction(1, 2),
        "B": Fraction(13, 2),
        "C": Fraction(1, 2),
    }


def test_known_constraints_leave_one_call_and_only_tight_ones_bind():
    calls = []
    tight, slack = Constraint(frozenset("AB"), 9), Constraint(frozenset("A"), 1)
    result = core_prices(dict.fromkeys("AB", Payer(0, 9, 0)), lambda p: calls.append(p) or [], known=[slack, tight])
    assert calls == [{"A": Fraction(9, 2), "B": Fraction(9, 2)}]
    assert result.binding == (tight,)


def test_no_winners_have_no_prices():
    assert core_prices({}, lambda _: []).prices == {}


@pytest.mark.parametrize(
    ("payer", "cost", "message"),
    [(Payer(0, 5, 0, 0), 0, "weight"), (Payer(6, 5, 0), 0, "less than"), (Payer(0, 5, 0), 6, "more than it bid")],
)
def test_an_impossible_problem_is_refused(payer, cost, message):
    with pytest.raises(EngineError, match=message):
        core_prices({"A": payer}, lambda _: [Constraint(frozenset("A"), cost)])
