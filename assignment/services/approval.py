"""Approving an outcome, which shows it to bidders and moves the auction on."""

from assignment.models import Licence
from assignment.rules import licence_terms
from auction.errors import NotAllowed, WrongTime
from auction.models import BidderStatus, Role, Stage
from auction.rules.text import clean_reason
from auction.services.acts import SYSTEM_ROLE, Act, Actor, acting
from auction.services.jobs import queue_job
from auction.services.secrets import secrets_of
from bidding.models import Outcome


def approve_outcome(actor: Actor, outcome: Outcome, *, reason: str) -> Outcome:
    """The principal outcome starts the assignment stage; the assignment outcome grants the licences for good."""
    with acting(actor, outcome.auction_id, Role.AUCTIONEER, SYSTEM_ROLE) as act:
        timetable = act.auction.timetable
        if act.role == SYSTEM_ROLE and not (timetable and timetable.autopilot):
            raise NotAllowed("An official must approve the outcome.")
        outcome = act.auction.outcomes.get(pk=outcome.pk)
        if outcome.void or outcome.approved_at:
            raise WrongTime(f"This outcome {'is void' if outcome.void else 'has already been approved'}.")
        outcome.approved_at = act.now
        outcome.save(update_fields=["approved_at"])
        act.log("outcome.approved", outcome=str(outcome.pk), reason=clean_reason(reason))
        if outcome.kind == Outcome.Kind.PRINCIPAL:
            act.enter_stage(Stage.ASSIGNMENT)
            queue_job(act, "assignment.tasks.list_options", "Assignment options")
        else:
            _grant_licences(act, outcome)
        act.sign_head(f"{outcome} approved")
        return outcome


def _grant_licences(act: Act, assignment: Outcome) -> None:
    principal = act.auction.outcomes.get(kind=Outcome.Kind.PRINCIPAL, void=False)
    bidders = {bidder.name: bidder for bidder in act.auction.bidders.filter(status=BidderStatus.QUALIFIED)}
    licences = licence_terms(principal.data, assignment.data)
    Licence.objects.bulk_create(Licence(**terms | {"bidder": bidders[terms["bidder"]]}) for terms in licences)
    # Bidders get the seed only now: knowing it earlier would tell them who wins a tie in the assignment round.
    act.auction.revealed_seed = secrets_of(act.auction).seed
    act.auction.save(update_fields=["revealed_seed"])
    act.log("licences.granted", licences=licences)
    act.enter_stage(Stage.COMPLETE)
