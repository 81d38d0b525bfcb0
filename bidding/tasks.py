"""The principal solve: the winners, then a re-solve without each of them on any free worker, then the prices."""

from functools import lru_cache

from celery import chord, shared_task

from auction.models import Job
from auction.services.job_parts import compute_part, finish_job, stored_parts, unfinished_job
from bidding.models import Outcome
from bidding.rules.content import allocation_from, allocation_json, outcome_json
from bidding.services.outcomes import principal_problem, record_outcome
from wdp_core import principal
from wdp_core.canonical import Json
from wdp_core.problem import Problem, Settings


@shared_task
def find_winners(job_id: str) -> None:
    if not (job := unfinished_job(job_id)):
        return

    def compute(settings: Settings) -> Json:
        return allocation_json(job.auction.award, principal.find_winners(_problem(job), settings))

    if (winners := compute_part(job, "winners", "Finding the winners", compute)) is None:
        return
    # Winners are passed by position, so that the queue never holds a name.
    if re_solves := [solve_without.si(job_id, position) for position in range(len(winners["bids"]))]:
        chord(re_solves)(price_winners.si(job_id))
    else:
        price_winners(job_id)


@shared_task
def solve_without(job_id: str, position: int) -> None:
    if not (job := unfinished_job(job_id)):
        return
    winners = job.parts.get(key="winners").result["bids"]

    def compute(settings: Settings) -> Json:
        allocation = principal.best_without(_problem(job), [winners[position]["bidder"]], settings)
        return allocation_json(job.auction.award, allocation)

    compute_part(job, f"without {position}", f"Solving without winner {position + 1} of {len(winners)}", compute)


@shared_task
def price_winners(job_id: str) -> None:
    if not (job := unfinished_job(job_id)):
        return
    award, parts = job.auction.award, stored_parts(job)
    winners = allocation_from(award, parts["winners"])
    keys = {bid.bidder: f"without {position}" for position, bid in enumerate(winners.bids)}
    if not parts.keys() >= set(keys.values()):
        return  # An earlier delivery is still at work on a re-solve, and its own chord will end here.

    def compute(settings: Settings) -> Json:
        without = {bidder: allocation_from(award, parts[key]) for bidder, key in keys.items()}
        return outcome_json(award, principal.price_winners(_problem(job), winners, without, settings))

    if (outcome := compute_part(job, "prices", "Finding the base prices", compute)) is not None:
        finish_job(job, lambda act: record_outcome(act, Outcome.Kind.PRINCIPAL, outcome))


@lru_cache(maxsize=1)
def _problem(job: Job) -> Problem:
    """A job's bids never change: whatever would change them voids the job."""
    return principal_problem(job.auction)
