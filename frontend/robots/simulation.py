"""A whole auction played by robots through the services and a worker, and how well its rules did."""

import time
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from statistics import mean

from assignment.models import Licence
from assignment.queries import holdings
from assignment.rules import describe_option
from assignment.services.approval import approve_outcome
from auction.models import Auction, JobState, Stage, User
from auction.rules.registration import named_bidders
from auction.services.accounts import operator_account
from auction.services.auctions import create_auction
from auction.services.jobs import resend_stalled_jobs
from auction.services.registration import ROBOT_DOMAIN
from bidding.models import RoundState
from bidding.queries import closed_clock_rounds
from bidding.services.rounds import close_round, schedule_round
from bidding.services.start import start_auction
from frontend.cli.output import print_json, print_table
from frontend.robots.play import play_round, valuation_of
from frontend.robots.seating import fill_seats
from wdp_core.canonical import Json
from wdp_core.errors import EngineError
from wdp_core.principal import find_winners
from wdp_core.problem import Bid, Problem
from wdp_core.spectrum import Money

_REASON = "Simulation"


@dataclass(frozen=True)
class Run:
    """`value` is what their packages are truly worth to the winners; `best_value` is the most that it could be."""

    auction: Auction
    seed: int
    clock_rounds: int
    licences: tuple[Licence, ...]
    value: Money
    best_value: Money

    @property
    def revenue(self) -> Money:
        return sum(licence.price for licence in self.licences)

    @property
    def efficiency(self) -> Fraction:
        return Fraction(self.value, self.best_value) if self.best_value else Fraction(1)


def simulate(award_text: str, *, bidders: int, seed: int) -> Run:
    """Robots take the names that the award's caps and reserved categories use, so that those rules bite."""
    official = operator_account(f"{uuid.uuid4().hex}{ROBOT_DOMAIN}", name="Auctioneer", is_official=True)
    auction = create_auction(official, award_text, mock=True, seed=str(seed))
    fill_seats(official, auction, seats=bidders, seed=seed, names=sorted(named_bidders(auction.award)))
    start_auction(official, auction, reason=_REASON)
    while auction.stage != Stage.COMPLETE:
        _take_next_step(official, auction)
        auction.refresh_from_db()

    award, values = auction.award, {robot.name: valuation_of(auction, robot).values for robot in auction.bidders.all()}
    truthful = tuple(Bid(name, package, value) for name in values for package, value in values[name].items())
    return Run(
        auction=auction,
        seed=seed,
        clock_rounds=closed_clock_rounds(auction).count(),
        licences=tuple(
            Licence.objects.filter(bidder__auction=auction).select_related("bidder").order_by("bidder__name")
        ),
        value=sum(values[name][package] for name, package in holdings(auction).items()),
        best_value=find_winners(Problem(award.spectrum, truthful, award.spectrum.empty, award.points)).total_bid,
    )


def _take_next_step(official: User, auction: Auction) -> None:
    if round_ := auction.rounds.filter(state=RoundState.DRAFT, void=False).first():
        round_ = schedule_round(official, round_, length=timedelta(days=1), reason=_REASON)
        play_round(round_)
        close_round(official, round_, reason=_REASON)
    elif outcome := auction.outcomes.filter(approved_at=None, void=False).first():
        approve_outcome(official, outcome, reason=_REASON)
    elif failed := auction.jobs.filter(state=JobState.FAILED).first():
        raise EngineError(f"{failed.title}: {failed.error}")
    else:
        resend_stalled_jobs()
        time.sleep(0.02)


def print_runs(runs: Sequence[Run], *, as_json: bool = False) -> None:
    if as_json:
        print_json({"runs": [_run_json(run) for run in runs]})
        return
    if len(runs) == 1:
        award = runs[0].auction.award
        print_table(
            ["Licensee", "Spectrum", "Base price", "Additional price"],
            [
                (x.bidder.name, describe_option(award, x.runs), x.base_price, x.additional_price)
                for x in runs[0].licences
            ],
        )
        print()
    figures = [(run.clock_rounds, len(run.licences), run.revenue, run.efficiency) for run in runs]
    rows: list[Sequence[object]] = [
        (run.seed, *row[:3], f"{float(run.efficiency):.2%}") for run, row in zip(runs, figures, strict=True)
    ]
    if len(runs) > 1:
        rounds, winners, revenue, efficiency = (mean(map(Fraction, column)) for column in zip(*figures, strict=True))
        rows.append(
            ("Mean", f"{float(rounds):.1f}", f"{float(winners):.1f}", round(revenue), f"{float(efficiency):.2%}")
        )
    print_table(["Seed", "Clock rounds", "Winners", "Revenue", "Efficiency"], rows, right=[4])


def _run_json(run: Run) -> Json:
    return {
        "seed": run.seed,
        "clock_rounds": run.clock_rounds,
        "revenue": run.revenue,
        "value": run.value,
        "best_value": run.best_value,
        "efficiency": float(run.efficiency),
        "licences": [
            {
                "bidder": licence.bidder.name,
                "package": licence.package,
                "bands": licence.bands,
                "base_price": licence.base_price,
                "additional_price": licence.additional_price,
            }
            for licence in run.licences
        ],
    }
