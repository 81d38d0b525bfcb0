"""Verifying a record in a worker, for the regulator's page."""

from collections.abc import Callable

from celery import shared_task

from auction.models import Verification
from auction.services.verifications import run_verification
from frontend.record import export_record
from frontend.verifier import verify_record
from wdp_core.canonical import Json


@shared_task
def verify(verification_id: str) -> None:
    run_verification(verification_id, _report)


def _report(verification: Verification, cancelled: Callable[[], bool]) -> Json:
    record = export_record(verification.head.auction, head=verification.head)
    return verify_record(record, independent=verification.independent, cancelled=cancelled).to_json()
