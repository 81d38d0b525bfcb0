"""The assignment stage's two solves. Bands are independent, so each goes to any free worker."""

from celery import chord, shared_task
from celery.canvas import Signature

from assignment.queries import holdings
from assignment.rules import band_outcome_json, option_bids, options_json
from assignment.services.bids import offer_options
from auction.models import Job
from auction.services.job_parts import compute_part, finish_job, stored_parts, unfinished_job
from auction.services.secrets import secrets_of
from bidding.models import Outcome, RoundKind
from bidding.queries import standing_bids
from bidding.services.outcomes import record_outcome
from wdp_core.assignment import assign, bands_to_assign, options
from wdp_core.canonical import Json
from wdp_core.problem import Settings


@shared_task
def list_options(job_id: str) -> None:
    if job := unfinished_job(job_id):
        _fan_out([list_band_options.si(job_id, position) for position in range(len(_bands(job)))], offer.si(job_id))


@shared_task
def list_band_options(job_id: str, position: int) -> None:
    if not (job := unfinished_job(job_id)):
        return
    band = _bands(job)[position]

    def compute(_: Settings) -> Json:
        return options_json(options(job.auction.award.spectrum, band, holdings(job.auction)))

    compute_part(job, f"band {position}", f"Listing the options in {band}", compute)


@shared_task
def offer(job_id: str) -> None:
    if (job := unfinished_job(job_id)) and (by_band := _results(job)) is not None:
        finish_job(job, lambda act: offer_options(act, by_band))


@shared_task
def assign_bands(job_id: str) -> None:
    if job := unfinished_job(job_id):
        _fan_out([assign_band.si(job_id, position) for position in range(len(_bands(job)))], record.si(job_id))


@shared_task
def assign_band(job_id: str, position: int) -> None:
    if not (job := unfinished_job(job_id)):
        return
    auction, band = job.auction, _bands(job)[position]

    def compute(settings: Settings) -> Json:
        contents = (
            standing_bids(auction).filter(round__kind=RoundKind.ASSIGNMENT).values_list("bidder__name", "content")
        )
        bids = {bidder: amounts for bidder, content in contents if (amounts := option_bids(content).get(band))}
        spectrum, seed = auction.award.spectrum, secrets_of(auction).seed
        return band_outcome_json(assign(spectrum, band, holdings(auction), bids, seed=seed, settings=settings))

    compute_part(job, f"band {position}", f"Assigning {band}", compute)


@shared_task
def record(job_id: str) -> None:
    if (job := unfinished_job(job_id)) and (by_band := _results(job)) is not None:
        finish_job(job, lambda act: record_outcome(act, Outcome.Kind.ASSIGNMENT, {"bands": list(by_band.values())}))


def _bands(job: Job) -> tuple[str, ...]:
    return bands_to_assign(job.auction.award.spectrum, holdings(job.auction))


def _fan_out(parts: "list[Signature[None]]", then: "Signature[None]") -> None:
    if parts:
        chord(parts)(then)
    else:
        then()


def _results(job: Job) -> dict[str, Json] | None:
    """Every band's result, or None while an earlier delivery is still at work on one."""
    bands, parts = _bands(job), stored_parts(job)
    return (
        {band: parts[f"band {position}"] for position, band in enumerate(bands)} if len(parts) == len(bands) else None
    )
