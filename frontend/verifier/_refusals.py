"""Whether a refused bid broke the rule that it was refused for. Only the code is compared, never the wording."""

from datetime import datetime

from auction.errors import Refusal
from auction.rules.packages import MalformedPackage, package_faults
from frontend.verifier._bids import check_content, received_at
from frontend.verifier._replay import Replay
from frontend.verifier._state import UNDER_WAY, Bidder, Round
from wdp_core.canonical import Json

_OF_THE_MOMENT = ("already-bid", "may-not-bid", "round-not-open", "too-late", "wrong-time")
_TOO_LONG_TO_LOG = {"supplementary": "faulty-list", "assignment": "faulty-assignment-bids"}


def refuse(replay: Replay, data: Json) -> None:
    round_, bidder = replay.find(replay.state.rounds, data["round"], "round"), replay.bidder(data["bidder"])
    moment, code, content = received_at(replay, round_, data), data["code"], data["content"]
    if content is not None:
        replay.require_shape(f"{round_.kind} bid", content)
    if code in _OF_THE_MOMENT and content is not None:
        grounds = _grounds_of_the_moment(replay, round_, bidder, moment)
    else:
        grounds = _broken_rules(replay, round_, bidder, content)
    cause = f"The bid of {bidder.name} in round {round_.number} was refused as {code!r}, a rule that it did not break."
    replay.require(code in grounds, "refusals", cause)
    replay.count("refusals")


def _broken_rules(replay: Replay, round_: Round, bidder: Bidder, content: Json | None) -> set[str]:
    award = replay.state.award
    if round_.opened_at is None or bidder.id not in round_.seats:
        return set()
    if content is None:
        return {_TOO_LONG_TO_LOG.get(round_.kind, "")}
    try:
        check_content(award, round_, bidder, content)
    except Refusal as refusal:
        broken = [refusal]
        if round_.kind == "clock" and not isinstance(refusal, MalformedPackage):
            broken += package_faults(award, bidder.name, award.spectrum.vector(content["package"]))
        return {each.code for each in broken}
    return set()


def _grounds_of_the_moment(replay: Replay, round_: Round, bidder: Bidder, moment: datetime) -> set[str]:
    """A refusal is logged in a later transaction, so a ground also counts if it may have gone in between."""
    state, by_official, under_way = replay.state, replay.role == "auctioneer", round_.state in UNDER_WAY
    calls = [call for call in state.calls.values() if call.bidder == bidder.id]
    default_lapsed = any(call.state == "void" for call in calls)
    overdue = any(call.state == "open" and call.due_at <= moment for call in calls)
    taking_bids = (under_way if by_official else round_.state == "open") and not round_.void
    running = taking_bids and round_.running_since is not None and round_.running_since < moment <= round_.deadline
    late = round_.state == "closed" or (under_way and state.is_late(round_, bidder.id, moment))
    held_since = round_.first_held_at is not None and moment > round_.first_held_at
    restored = any(bidder.id in each.restored for each in state.standing_rounds())
    extension_restored = restored and round_.closes_at is not None and moment > round_.closes_at
    proxied = any((proxy.round, proxy.bidder) == (round_.id, bidder.id) for proxy in state.proxies.values())
    holds = {
        "already-bid": bidder.id in round_.bids,
        "may-not-bid": not bidder.may_bid or bidder.id not in round_.seats or overdue or default_lapsed,
        "round-not-open": not running,
        "too-late": late or held_since or extension_restored,
        "wrong-time": by_official and proxied,
    }
    return {code for code, held in holds.items() if held}
