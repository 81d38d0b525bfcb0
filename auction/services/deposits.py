"""The deposit ledger, and the settling of deposit calls."""

from uuid import UUID

from django.db.models import Sum

from auction.errors import Refusal, WrongTime
from auction.models import Auction, Bidder, BidderStatus, Deposit, DepositCall, Role, Stage
from auction.rules.amounts import BadAmount, check_amount, money
from auction.rules.text import clean_name
from auction.services.acts import SYSTEM, SYSTEM_ROLE, Act, Actor, acting
from auction.services.heads import LEDGER_HEAD
from wdp_core.problem import MAX_AMOUNT
from wdp_core.spectrum import Money


def deposit_of(bidder: Bidder) -> Money:
    return int(bidder.deposits.aggregate(total=Sum("amount"))["total"] or 0)


def deposits_by_bidder(auction: Auction) -> dict[UUID, Money]:
    totals = auction.bidders.annotate(total=Sum("deposits__amount")).values_list("pk", "total")
    return {bidder: int(total or 0) for bidder, total in totals}


def record_deposit(actor: Actor, bidder: Bidder, amount: Money, *, reference: str) -> Deposit:
    """Record money received. The same reference twice is refused, so a repeated request counts once."""
    with acting(actor, bidder.auction_id, Role.AUCTIONEER) as act:
        bidder = act.bidder(bidder)
        settle_calls(act)
        deposit = enter_deposit(act, bidder, amount, reference)
        settle_calls(act)
        return deposit


def record_refund(actor: Actor, bidder: Bidder, amount: Money, *, reference: str) -> Deposit:
    """Record money paid back. A bidder's deposit is held from the freeze until the licences are approved."""
    with acting(actor, bidder.auction_id, Role.AUCTIONEER) as act:
        bidder = act.bidder(bidder)
        if bidder.status == BidderStatus.QUALIFIED and act.auction.stage not in (Stage.REGISTRATION, Stage.COMPLETE):
            raise WrongTime(f"The deposit of {bidder.name} is held until the auction is over.")
        return enter_deposit(act, bidder, amount, reference, refund=True)


def enter_deposit(act: Act, bidder: Bidder, amount: Money, reference: str, *, refund: bool = False) -> Deposit:
    """Add a line to the ledger, within an act that has already been authorised."""
    award, reference, held = act.auction.award, clean_name(reference, "reference"), deposit_of(bidder)
    check_amount(award, amount)
    if amount == 0:
        raise BadAmount("The amount must be more than zero.", field="amount")
    if refund and amount > held:
        raise BadAmount(f"{bidder.name} has only {money(award, held)} on deposit.", field="amount")
    if not refund and held + amount > MAX_AMOUNT:
        raise BadAmount(f"A bidder's deposits cannot pass {money(award, MAX_AMOUNT)}.", field="amount")
    if bidder.deposits.filter(reference=reference).exists():
        raise Refusal(f"The reference {reference} is already in the ledger of {bidder.name}.", field="reference")
    signed = -amount if refund else amount
    deposit = Deposit.objects.create(bidder=bidder, amount=signed, reference=reference, at=act.now)
    act.log("deposit.recorded", deposit=str(deposit.pk), bidder=str(bidder.pk), amount=signed, reference=reference)
    if act.auction.stage == Stage.COMPLETE:
        act.sign_head(LEDGER_HEAD)  # No later head may ever come to take this line into the record.
    return deposit


def settle_deposit_calls(auction: Auction) -> None:
    """Put in default each bidder whose call has fallen due unmet."""
    with acting(SYSTEM, auction.pk, SYSTEM_ROLE) as act:
        settle_calls(act)


def settle_calls(act: Act) -> None:
    """As `settle_deposit_calls`, within an act that has already been authorised."""
    if act.auction.stage == Stage.COMPLETE:
        return
    calls = DepositCall.objects.filter(bidder__auction=act.auction, state=DepositCall.State.OPEN)
    held = deposits_by_bidder(act.auction) if calls else {}
    for call in calls:
        if held[call.bidder_id] >= call.required:
            call.state = DepositCall.State.MET
        elif call.due_at <= act.now:
            call.state = DepositCall.State.MISSED
            Bidder.objects.filter(pk=call.bidder_id).update(defaulted=True)
        else:
            continue
        call.save(update_fields=["state"])
        act.log(f"deposit_call.{call.state}", call=str(call.pk), bidder=str(call.bidder_id))
