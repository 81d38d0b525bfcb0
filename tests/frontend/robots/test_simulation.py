import json

import pytest
from django.contrib.auth import authenticate

from auction.examples import example_text
from auction.models import Auction, Stage, User
from bidding.queries import awaited_seats, latest_round
from bidding.services.bids import confirm_bid
from frontend.robots.demo import prepare_demo
from frontend.robots.simulation import print_runs, simulate
from tests.servers import wait_for
from wdp_core.feasibility import fits

pytestmark = pytest.mark.django_db(transaction=True)


def test_twelve_robots_take_the_36_category_award_to_licences(worker):
    run = simulate(example_text("digital-dividend"), bidders=12, seed=0)
    spectrum = run.auction.award.spectrum
    assert run.clock_rounds > 1 and len(run.licences) > 1
    assert fits(spectrum, [spectrum.vector(licence.package) for licence in run.licences])
    assert 0 < run.revenue <= run.value <= run.best_value
    assert not run.auction.log.filter(kind="bid.refused").exists()


def test_a_seed_always_gives_the_same_auction(worker, capsys):
    runs = [simulate(example_text("demo"), bidders=3, seed=seed) for seed in (5, 5, 6)]
    print_runs(runs, as_json=True)
    first, again, other = json.loads(capsys.readouterr().out)["runs"]
    assert first == again != other | {"seed": 5}
    print_runs(runs)
    mean = capsys.readouterr().out.splitlines()[-1].split()
    assert (mean[0], mean[3]) == ("Mean", f"{round(sum(run.revenue for run in runs) / 3):,}")


def test_the_demo_runs_by_itself_around_one_bidder_and_survives_a_restart(stack, rf):
    lines = prepare_demo()
    assert (prepare_demo(), Auction.objects.count()) == (lines, 2)
    email, password, *_ = lines[0].split()
    user = User.objects.get(email=email)
    assert authenticate(rf.post("/"), username=email, password=password) == user
    auction = user.memberships.get().auction
    wait_for(lambda: latest_round(auction).state == "open" and awaited_seats(latest_round(auction)).count() == 1)
    confirm_bid(user, latest_round(auction), {"package": {}, "amount": 0})
    wait_for(lambda: Auction.objects.get(pk=auction.pk).stage == Stage.COMPLETE)
    prepare_demo()
    assert user.memberships.count() == 2
