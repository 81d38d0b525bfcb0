"""The auctioneer's powers over what has already happened: voiding, exclusion, extensions and deposit calls."""

from datetime import datetime
from uuid import UUID

from auction.errors import Refusal, WrongTime
from auction.models import Auction, Bidder, BidderStatus, DepositCall, Role, Stage
from auction.rules.registration import called_deposit
from auction.rules.signatures import timestamp
from auction.rules.text import clean_reason
from auction.services.acts import Act, Actor, acting
from auction.services.deposits import deposits_by_bidder
from auction.services.jobs import void_jobs
from bidding.models import Outcome, Round, RoundKind, RoundState
from bidding.queries import standing_bids
from bidding.rules.content import principal_bids
from bidding.services.outcomes import begin_principal_solve
from bidding.services.rounds import create_round, presiding
from wdp_core.spectrum import Money


def void_round(actor: Actor, round_: Round, *, reason: str) -> Round:
    """Void a round and all after it, and return its unscheduled re-run, with the same prices and eligibility.

    Extensions spent in those rounds come back, and deposit calls made since it opened lapse. Exclusions stay.
    """
    with presiding(actor, round_, *Round.UNDER_WAY, RoundState.CLOSED) as (act, round_):
        act.require_running()
        kinds = [Outcome.Kind.ASSIGNMENT] if round_.kind == RoundKind.ASSIGNMENT else list(Outcome.Kind)
        undone = _undo(act, round_.number, kinds)
        calls = _void_calls(act, since=round_.opened_at or act.now)
        act.log("round.voided", round=str(round_.pk), reason=clean_reason(reason), calls=calls, **undone)
        seats = dict(round_.seats.values_list("bidder", "eligibility"))
        again = create_round(act, round_.kind, round_.number, seats, round_.price_vector)
        act.sign_head(f"{round_} voided")
        return again


def exclude_bidder(actor: Actor, bidder: Bidder, *, bids_stand: bool, reason: str) -> Bidder:
    """Bar a bidder from bidding. If its bids fall after the supplementary round, the winners are found again."""
    with acting(actor, bidder.auction_id, Role.AUCTIONEER) as act:
        act.require_running()
        bidder = act.bidder(bidder)
        if bidder.status != BidderStatus.QUALIFIED:
            raise Refusal(f"{bidder.name} is not a bidder in this auction.")
        if bidder.excluded and (bids_stand or not bidder.bids_stand):
            raise Refusal(f"{bidder.name} has already been excluded.")
        bidder.excluded, bidder.bids_stand = True, bids_stand
        bidder.save(update_fields=["excluded", "bids_stand"])
        solve_again = not bids_stand and act.auction.stage not in (Stage.CLOCK, Stage.SUPPLEMENTARY)
        undone: dict[str, list[str]] = {"rounds": [], "outcomes": []}
        if solve_again:
            supplementary = act.auction.rounds.get(kind=RoundKind.SUPPLEMENTARY, void=False)
            undone = _undo(act, supplementary.number + 1, list(Outcome.Kind))
        act.log("bidder.excluded", bidder=str(bidder.pk), bids_stand=bids_stand, reason=clean_reason(reason), **undone)
        if solve_again:
            begin_principal_solve(act)
        return bidder


def restore_extension(actor: Actor, bidder: Bidder, *, reason: str) -> None:
    """Give back the last extension that the bidder spent."""
    with acting(actor, bidder.auction_id, Role.AUCTIONEER) as act:
        act.require_stage(Stage.CLOCK, message="Extensions matter only while the clock runs.")
        spent = act.bidder(bidder).seats.filter(round__void=False, extended=True, restored=False)
        seat = spent.order_by("round__number").last()
        if seat is None:
            raise Refusal(f"{bidder.name} has all its extensions.")
        seat.restored = True
        seat.save(update_fields=["restored"])
        act.log("extension.restored", bidder=str(bidder.pk), round=str(seat.round_id), reason=clean_reason(reason))


def call_deposits(actor: Actor, auction: Auction, *, percent: int, due_at: datetime, reason: str) -> list[DepositCall]:
    """Ask each bidder to hold this share of its highest bid in a closed round. Only those short of it get a call."""
    with acting(actor, auction.pk, Role.AUCTIONEER) as act:
        act.require_running()
        if type(percent) is not int or not 1 <= percent <= 100:
            raise Refusal("The share must be a whole percentage from 1 to 100.", field="percent")
        if due_at <= act.now:
            raise Refusal("The time by which deposits are due has already passed.", field="due_at")
        if DepositCall.objects.filter(bidder__auction=act.auction, state=DepositCall.State.OPEN).exists():
            raise WrongTime("An earlier deposit call is still open.")
        highest, held = _highest_bids(act.auction), deposits_by_bidder(act.auction)
        calls = DepositCall.objects.bulk_create(
            DepositCall(bidder=bidder, required=required, made_at=act.now, due_at=due_at)
            for bidder in act.auction.bidders.all()
            if bidder.may_bid and (required := called_deposit(highest.get(bidder.name, 0), percent)) > held[bidder.pk]
        )
        act.log(
            "deposits.called",
            percent=percent,
            due_at=timestamp(due_at),
            calls=[{"call": str(c.pk), "bidder": str(c.bidder_id), "required": c.required} for c in calls],
            reason=clean_reason(reason),
        )
        return calls


def withdraw_deposit_call(actor: Actor, bidder: Bidder, *, reason: str) -> None:
    """Withdraw a bidder's open or missed call, and so lift its default. A round that it missed stays missed."""
    with acting(actor, bidder.auction_id, Role.AUCTIONEER) as act:
        act.require_running()
        bidder = act.bidder(bidder)
        # A bidder in default gets no further call, so there is at most one.
        call = bidder.deposit_calls.filter(state__in=(DepositCall.State.OPEN, DepositCall.State.MISSED)).first()
        if call is None:
            raise Refusal(f"{bidder.name} has no open or missed deposit call.")
        call.state, bidder.defaulted = DepositCall.State.VOID, False
        call.save(update_fields=["state"])
        bidder.save(update_fields=["defaulted"])
        act.log("deposit_call.withdrawn", call=str(call.pk), bidder=str(bidder.pk), reason=clean_reason(reason))


def _highest_bids(auction: Auction) -> dict[str, Money]:
    contents = standing_bids(auction).exclude(round__kind=RoundKind.ASSIGNMENT).values_list("bidder__name", "content")
    by_amount = sorted(principal_bids(auction.award, contents), key=lambda bid: bid.amount)
    return {bid.bidder: bid.amount for bid in by_amount}


def _undo(act: Act, first_number: int, kinds: list[Outcome.Kind]) -> dict[str, list[str]]:
    rounds = act.auction.rounds.filter(void=False, number__gte=first_number)
    outcomes = act.auction.outcomes.filter(void=False, kind__in=kinds)
    undone = {"rounds": [str(r.pk) for r in rounds], "outcomes": [str(o.pk) for o in outcomes]}
    rounds.update(void=True)
    outcomes.update(void=True)
    void_jobs(act)
    return undone


def _void_calls(act: Act, *, since: datetime) -> list[str]:
    calls = DepositCall.objects.filter(bidder__auction=act.auction).exclude(state=DepositCall.State.VOID)
    lapsed: list[UUID] = list(calls.filter(made_at__gte=since).values_list("pk", flat=True))
    calls.filter(pk__in=lapsed).update(state=DepositCall.State.VOID)
    still_missed = calls.filter(state=DepositCall.State.MISSED).values("bidder")
    act.auction.bidders.exclude(pk__in=still_missed).update(defaulted=False)
    return [str(call) for call in lapsed]
