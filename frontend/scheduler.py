"""The scheduler: it finds in the database whatever has fallen due. It needs no Redis to open and close rounds."""

import logging
import threading
from collections.abc import Callable, Iterator
from functools import partial

from django.db import Error, close_old_connections, connection

from assignment.services.approval import approve_outcome
from auction import clock
from auction.errors import Refusal
from auction.models import Auction, DepositCall, Stage
from auction.services.acts import SYSTEM
from auction.services.deposits import settle_deposit_calls
from auction.services.jobs import resend_stalled_jobs
from auction.services.pulses import start_pulse
from auction.services.verifications import resend_verifications
from bidding.models import Outcome, Round, RoundKind, RoundState
from bidding.services.sweep import advance_round, is_due
from frontend.robots.play import play_open_rounds
from wdp_core.tables import band_tables

logger = logging.getLogger(__name__)

_INTERVAL = 0.2


def run_forever(stop: threading.Event) -> None:
    start_pulse("scheduler", stop)
    # Robots think on a thread of their own, so that a mock auction never delays a live one's close.
    threading.Thread(target=_repeat, args=(play_open_rounds, stop), name="robots", daemon=True).start()
    _repeat(sweep, stop)


def _repeat(work: Callable[[], None], stop: threading.Event) -> None:
    reachable = True
    while not stop.is_set():
        try:
            close_old_connections()
            work()
            reachable = True
        except Error:
            if reachable:
                logger.exception("The scheduler cannot reach the database.")
            reachable = False
            connection.close()
        stop.wait(_INTERVAL)


def sweep() -> None:
    """Do each thing that is due, once. Trouble in one auction does not stop the others."""
    for step in _due():
        try:
            step()
        except Refusal:
            pass  # An official got there first.
        except Exception:
            if not connection.is_usable():
                raise
            logger.exception("A step of the sweep failed.")


def _due() -> Iterator[Callable[[], object]]:
    now = clock.now()
    overdue = DepositCall.objects.filter(state=DepositCall.State.OPEN, due_at__lte=now).values("bidder__auction")
    for auction in Auction.objects.filter(pk__in=overdue).exclude(stage=Stage.COMPLETE):
        yield partial(settle_deposit_calls, auction)
    for round_ in Round.objects.filter(void=False).exclude(state=RoundState.CLOSED).select_related("auction"):
        yield partial(_advance, round_)
    for outcome in Outcome.objects.filter(void=False, approved_at=None, auction__timetable_data__autopilot=True):
        yield partial(approve_outcome, SYSTEM, outcome, reason="Autopilot")
    yield resend_stalled_jobs
    yield resend_verifications


def _advance(round_: Round) -> None:
    if is_due(round_.auction, round_, clock.now()):
        advance_round(round_)
    elif round_.kind == RoundKind.CLOCK and round_.state == RoundState.OPEN:
        band_tables(round_.auction.award.spectrum)  # Built while bidders think, so that the close does not wait for it.
