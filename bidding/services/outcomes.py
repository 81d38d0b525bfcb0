"""Starting the principal solve, and recording what a solve found."""

from auction.models import Auction, Stage
from auction.services.acts import Act
from auction.services.jobs import queue_job
from auction.services.secrets import secrets_of
from bidding.models import Outcome, RoundKind
from bidding.queries import standing_bids
from bidding.rules.content import principal_bids
from wdp_core import ENGINE_VERSION
from wdp_core.canonical import Json
from wdp_core.problem import Problem


def begin_principal_solve(act: Act) -> None:
    act.enter_stage(Stage.PRINCIPAL)
    queue_job(act, "bidding.tasks.find_winners", "Winners and base prices")


def principal_problem(auction: Auction) -> Problem:
    bids = standing_bids(auction).exclude(round__kind=RoundKind.ASSIGNMENT).values_list("bidder__name", "content")
    return auction.award.problem(principal_bids(auction.award, bids), secrets_of(auction).seed)


def record_outcome(act: Act, kind: Outcome.Kind, data: Json) -> Outcome:
    """The log, which only the regulator reads, gets the seed now, so that it can verify before anyone approves."""
    outcome = act.auction.outcomes.create(kind=kind, data=data, engine_version=ENGINE_VERSION, solved_at=act.now)
    act.log(
        "outcome.solved",
        outcome=str(outcome.pk),
        kind=kind.value,
        result=data,
        engine_version=ENGINE_VERSION,
        seed=secrets_of(act.auction).seed,
    )
    act.sign_head(f"{outcome} solved")
    return outcome
