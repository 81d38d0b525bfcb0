"""Which entries may begin an act, and who may perform it. Every other kind only follows one of these."""

from collections.abc import Callable
from datetime import datetime

from frontend.verifier import _bids, _deposits, _lifecycle, _outcomes, _people, _powers, _refusals, _rounds, _timing
from frontend.verifier._replay import CLOCK_STEP, Replay
from frontend.verifier._state import UNDER_WAY
from wdp_core.canonical import Json
from wdp_core.errors import Cancelled

ACTS: dict[str, tuple[str, Callable[[Replay, Json], None]]] = {
    "auction.created": ("user", _lifecycle.begin),
    "award.replaced": ("auctioneer", _lifecycle.replace_award),
    "timetable.set": ("auctioneer", _lifecycle.set_timetable),
    "auction.frozen": ("auctioneer", _lifecycle.freeze),
    "auction.published": ("auctioneer", _lifecycle.publish),
    "member.invited": ("auctioneer bidder", _people.invite),
    "invitation.accepted": ("user", _people.accept_invitation),
    "invitation.revoked": ("auctioneer bidder", _people.revoke_invitation),
    "member.removed": ("auctioneer", _people.remove_member),
    "token.created": ("regulator", _people.create_token),
    "token.revoked": ("regulator", _people.revoke_token),
    "record.read": ("regulator", _people.read_record),
    "announcement.made": ("auctioneer", _people.announce),
    "message.sent": ("auctioneer bidder", _people.send_message),
    "bidder.applied": ("user auctioneer", _people.apply),
    "bidder.amended": ("bidder", _people.amend),
    "bidder.qualified": ("auctioneer", _people.qualify),
    "bidder.rejected": ("auctioneer", _people.remove_applicant),
    "bidder.withdrawn": ("auctioneer bidder", _people.remove_applicant),
    "bidder.excluded": ("auctioneer", _powers.exclude),
    "deposit.recorded": ("auctioneer", _deposits.record),
    "deposits.called": ("auctioneer", _deposits.call),
    "deposit_call.missed": ("auctioneer system", _deposits.settle),
    "deposit_call.withdrawn": ("auctioneer", _deposits.withdraw),
    "round.scheduled": ("auctioneer system", _timing.schedule),
    "round.opened": ("system", _timing.open_round),
    "round.moved": ("auctioneer", _timing.move),
    "round.paused": ("auctioneer", _timing.pause),
    "round.held": ("system", _timing.hold),
    "round.resumed": ("auctioneer system", _timing.resume),
    "round.released": ("auctioneer", _timing.release),
    "round.extended": ("system", _timing.extend),
    "round.closed": ("auctioneer system", _timing.close),
    "round.voided": ("auctioneer", _powers.void),
    "extension.spent": ("bidder", _bids.extend_and_confirm),
    "extension.restored": ("auctioneer", _powers.restore_extension),
    "prices.set": ("auctioneer", _rounds.set_prices),
    "clock.ended": ("auctioneer", _rounds.end_clock),
    "bid.confirmed": ("bidder", _bids.confirm),
    "bid.refused": ("auctioneer bidder", _refusals.refuse),
    "draft.saved": ("bidder", _bids.save_draft),
    "proxy.entered": ("auctioneer", _bids.enter_proxy),
    "proxy.approved": ("auctioneer", _bids.approve_proxy),
    "proxy.declined": ("auctioneer", _bids.decline_proxy),
    "job.failed": ("system", _outcomes.stop_job),
    "job.cancelled": ("auctioneer", _outcomes.stop_job),
    "job.retried": ("auctioneer", _outcomes.retry_job),
    "job.done": ("system", _outcomes.finish_job),
    "outcome.approved": ("auctioneer system", _outcomes.approve),
}


def replay_all(replay: Replay) -> None:
    latest: datetime | None = None
    while replay.position < len(replay.document["entries"]):
        if replay.settings.cancelled and replay.settings.cancelled():
            raise Cancelled
        replay.position += 1
        kind, now = replay.entry["kind"], replay.now
        first = replay.position == 1
        replay.require(first == (kind == "auction.created"), "procedure", "A log begins, once, with auction.created.")
        replay.require(kind in ACTS, "procedure", "Nothing before it calls for this entry.")
        latest = max(latest or now, now)
        replay.require(latest - now <= CLOCK_STEP, "procedure", "It is dated before an earlier entry.")
        roles, perform = ACTS[kind]
        _check_actor(replay, roles.split())
        perform(replay, replay.entry["data"])
        if replay.position in replay.heads:
            under_way = any(round_.state in UNDER_WAY for round_ in replay.state.standing_rounds())
            replay.require(not under_way, "procedure", "A head was signed here, while a round was under way.")
        replay.count("procedure")


def _check_actor(replay: Replay, roles: list[str]) -> None:
    member = replay.state.members.get(replay.user or "")
    role = "system" if replay.user is None else member.role if member and not member.revoked else "user"
    replay.same("procedure", "The actor's role", replay.role, role)
    replay.require(role in roles, "procedure", f"The role “{role}” does not allow this.")
