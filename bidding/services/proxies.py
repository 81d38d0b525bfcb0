"""Bids entered for a bidder whose systems failed. It takes two officials."""

from auction.errors import NotAllowed, WrongTime
from auction.models import Bidder, Role, User
from auction.rules.text import clean_reason
from auction.services.acts import Act, acting
from bidding.models import Bid, ProxyBid, Round
from bidding.services.bids import attempting_bid, check_proxy, record_bid
from wdp_core.canonical import Json


def enter_proxy_bid(actor: User, round_: Round, bidder: Bidder, content: Json, *, reason: str) -> ProxyBid:
    """`content` comes from `clock_content`, `supplementary_content` or `assignment_content`."""
    reason = clean_reason(reason)
    with attempting_bid(actor, round_, content, Role.AUCTIONEER, bidder) as act:
        round_, bidder = act.auction.rounds.get(pk=round_.pk), act.bidder(bidder)
        check_proxy(act.auction, round_, bidder, content, act.arrived_at)
        if round_.proxy_bids.filter(bidder=bidder, state=ProxyBid.State.PENDING).exists():
            raise WrongTime(f"A bid for {bidder.name} is already waiting for approval. Approve or decline it first.")
        proxy = round_.proxy_bids.create(
            bidder=bidder, content=content, reason=reason, entered_by=actor, entered_at=act.now
        )
        ids = {"proxy": str(proxy.pk), "round": str(round_.pk), "bidder": str(bidder.pk)}
        act.log("proxy.entered", content=content, reason=reason, **ids)
        return proxy


def approve_proxy_bid(actor: User, proxy: ProxyBid, *, reason: str) -> Bid:
    """The bid is made now, so the bidder's deadline must not have passed. Pause the round to gain time."""
    reason, round_ = clean_reason(reason), proxy.round
    with attempting_bid(actor, round_, proxy.content, Role.AUCTIONEER, proxy.bidder) as act:
        proxy = _decide(act, proxy, ProxyBid.State.APPROVED, reason)
        if proxy.entered_by_id == actor.pk:
            raise NotAllowed("A second official must approve the bid that you entered.")
        return record_bid(act, proxy.round, proxy.bidder, proxy.content)


def decline_proxy_bid(actor: User, proxy: ProxyBid, *, reason: str) -> None:
    with acting(actor, proxy.round.auction_id, Role.AUCTIONEER) as act:
        _decide(act, proxy, ProxyBid.State.DECLINED, clean_reason(reason))


def _decide(act: Act, proxy: ProxyBid, state: ProxyBid.State, reason: str) -> ProxyBid:
    proxy = ProxyBid.objects.select_related("round", "bidder").get(pk=proxy.pk)
    if proxy.state != ProxyBid.State.PENDING:
        raise WrongTime(f"This bid has already been {proxy.state}.")
    proxy.state = state
    proxy.save(update_fields=["state"])
    act.log(f"proxy.{state.value}", proxy=str(proxy.pk), reason=reason)
    return proxy
