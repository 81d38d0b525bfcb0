"""Progress, cancellation, the memory budget and the choice of engine."""

import random
import threading
from dataclasses import replace
from itertools import count, groupby

import psutil
import pytest

from tests.wdp_core.principal_oracle import plain_problem, random_problem
from wdp_core._winners import highs
from wdp_core.errors import Cancelled, EngineError, TooLarge
from wdp_core.principal import find_winners, solve
from wdp_core.problem import Bid, Settings

ENGINES = ["dp", "mip", "auto"]


def endless():
    """Prices say nothing about an exact fit in many dimensions, so neither engine finishes in a test's lifetime."""
    rng = random.Random(1)
    packages = [(f"B{bidder}", tuple(rng.choices(range(4), k=30))) for bidder in range(40) for _ in range(30)]
    return plain_problem([20] * 30, [(bidder, package, 10 * sum(package)) for bidder, package in packages])


def scattered(categories, bidders):
    """One bid each on a few single lots: the relaxation is nearly whole, but the states are countless."""
    rng = random.Random(2)
    wanted = [rng.sample(range(categories), rng.randint(1, 3)) for _ in range(bidders)]
    bids = [
        (f"B{n}", tuple(int(column in some) for column in range(categories)), len(some) * rng.randint(500, 1_500))
        for n, some in enumerate(wanted)
    ]
    return plain_problem([1] * categories, bids)


@pytest.mark.parametrize("engine", ENGINES)
def test_progress_brackets_the_optimum_and_ends_on_it(engine):
    reports = []
    outcome = solve(scattered(20, 40), Settings(engine=engine, threads=2, on_progress=reports.append))
    steps = {step: list(some) for step, some in groupby(reports, lambda report: report.step)}
    assert {"Winners", "Base prices", f"Best total without {outcome.winners[0].bidder}"} <= steps.keys()
    for report in steps["Winners"]:
        assert (report.best or 0) <= outcome.total_bid <= (report.bound or outcome.total_bid)
    assert (steps["Winners"][-1].best, steps["Winners"][-1].bound) == (outcome.total_bid,) * 2


@pytest.mark.parametrize("engine", ENGINES)
def test_a_solve_is_cancelled_from_its_own_thread_and_leaves_nothing_running(engine):
    polls, callers = count(), set()
    threads, children = threading.active_count(), psutil.Process().children()

    def cancelled():
        callers.add(threading.current_thread())
        return next(polls) > 20

    def on_progress(report):
        callers.add(threading.current_thread())

    with pytest.raises(Cancelled):
        solve(endless(), Settings(engine=engine, threads=2, cancelled=cancelled, on_progress=on_progress))
    assert callers == {threading.current_thread()}
    assert (threading.active_count(), psutil.Process().children()) == (threads, children)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_failing_callback_stops_the_solve(engine):
    polls = count()

    def cancelled():
        if next(polls) > 15:
            raise ConnectionError

    with pytest.raises(ConnectionError):
        solve(endless(), Settings(engine=engine, threads=2, cancelled=cancelled))


@pytest.mark.parametrize("engine", ENGINES)
def test_cancelling_reaches_the_solves_without_each_winner(engine):
    hard, steps = endless(), []
    problem = replace(hard, bids=(*hard.bids, Bid("Everything", (20,) * 30, 10**6)))

    def cancelled():
        return "Best total without Everything" in steps

    with pytest.raises(Cancelled):
        solve(
            problem, Settings(engine=engine, threads=2, cancelled=cancelled, on_progress=lambda p: steps.append(p.step))
        )


def test_integer_programming_takes_over_past_the_memory_budget():
    problem = scattered(10, 15)
    with pytest.raises(TooLarge, match="more than its 0 MB"):
        solve(problem, Settings(engine="dp", memory_mb=0))
    assert solve(problem, Settings(memory_mb=0)) == replace(solve(problem, Settings(engine="dp")), engine="mip")


def test_the_table_of_states_keeps_to_the_memory_budget():
    rng = random.Random(3)
    evens = [(f"B{n}", (2 * rng.randint(500, 5_000),)) for n in range(40)]
    problem = plain_problem([100_001], [(bidder, package, package[0]) for bidder, package in evens])
    with pytest.raises(TooLarge, match="more than its 1 MB"):
        find_winners(problem, Settings(engine="dp", memory_mb=1))


def test_integer_programming_takes_over_past_the_budget_of_vectors():
    problem = next(p for seed in count() if (p := random_problem(seed, "spread")).spectrum.bands and len(p.bids) > 5)
    cramped = replace(problem, spectrum=replace(problem.spectrum, vector_budget=1))
    assert solve(cramped) == replace(solve(problem), engine="mip")


def test_auto_leaves_many_small_bidders_to_integer_programming():
    problem = scattered(400, 800)
    assert find_winners(problem) == find_winners(problem, Settings(engine="mip"))


def test_auto_gives_both_reasons_when_neither_engine_can_prove_an_answer():
    problem = plain_problem([10**10], [("P", (10**10,), 10**11)])
    with pytest.raises(TooLarge, match=r"0 MB of memory.*too large for integer programming"):
        find_winners(problem, Settings(memory_mb=0))


def test_highs_gives_the_same_answer_from_a_process_of_its_own(monkeypatch):
    monkeypatch.setattr(highs, "_MOST_ENTRIES_IN_PROCESS", 0)
    problem = scattered(20, 40)
    assert find_winners(problem, Settings(engine="mip")).bids == find_winners(problem, Settings(engine="dp")).bids


@pytest.mark.parametrize("settings", [Settings(threads=0), Settings(engine="fast")])
def test_bad_settings_are_refused(settings):
    with pytest.raises(EngineError, match=r"at least one thread|no engine called 'fast'"):
        solve(scattered(3, 3), settings)
