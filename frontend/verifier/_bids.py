"""Replaying confirmed bids, drafts, and bids that officials enter for a bidder."""

from datetime import datetime

from assignment.rules import assignment_content, check_option_bids, option_bids
from auction.award import Award
from auction.rules.packages import MalformedPackage, package_from
from bidding.rules.activity import check_clock_package
from bidding.rules.content import clock_content, package_bids
from bidding.rules.supplementary import check_list
from frontend.verifier._replay import CLOCK_STEP, Replay
from frontend.verifier._state import UNDER_WAY, WAITING, Bidder, Proxy, Round
from wdp_core.canonical import Json

_CHECKS = {"clock": "clock-bids", "supplementary": "caps", "assignment": "options"}


def check_content(award: Award, round_: Round, bidder: Bidder, content: Json) -> None:
    """Raise the rule that a seated bidder's bid breaks."""
    history = round_.histories[bidder.id]
    if round_.kind == "clock":
        package = package_from(award, content["package"])
        if content != clock_content(award, round_.prices, package):
            raise MalformedPackage("The amount is not the package's cost at the round's prices.")
        check_clock_package(award, bidder.name, history, round_.prices, package)
    elif round_.kind == "supplementary":
        check_list(award, bidder.name, history, package_bids(award, content))
    else:
        options = {band: by_name[bidder.name] for band, by_name in round_.options.items() if bidder.name in by_name}
        check_option_bids(award, options, option_bids(content))


def received_at(replay: Replay, round_: Round, data: Json) -> datetime:
    moment = datetime.fromisoformat(data["received_at"])
    possible = round_.created_at - CLOCK_STEP <= moment <= replay.now + CLOCK_STEP
    replay.require(possible, "deadlines", "The bid was received before its round existed, or after it was logged.")
    return moment


def confirm(replay: Replay, data: Json, *, extending: bool = False) -> None:
    """`extending` says that the act has spent an extension, as a bid does that beats the scheduler to a deadline."""
    round_ = replay.round(data["round"], *(UNDER_WAY if replay.role == "auctioneer" else ["open"]))
    bidder, moment = _seated(replay, round_, data), received_at(replay, round_, data)
    replay.new_id(data["id"])
    particulars = {"bidder_name": bidder.name, "round_number": round_.number, "round_kind": round_.kind}
    replay.same("procedure", "data", {key: data[key] for key in particulars}, particulars)
    in_time = not replay.state.is_late(round_, bidder.id, moment)
    replay.require(in_time, "deadlines", f"The bid of {bidder.name} came after its deadline.")
    overdue = round_.state == "open" and moment > round_.deadline and bidder.id not in round_.extended
    replay.same("deadlines", "Whether the bid spends an extension", extending, overdue)
    if extending:
        round_.extended.add(bidder.id)
    _require_lawful(replay, round_, bidder, data["content"])
    round_.bids[bidder.id] = data["content"]
    if round_.kind != "assignment":
        replay.count(_CHECKS[round_.kind])


def extend_and_confirm(replay: Replay, data: Json, **fields: object) -> None:
    replay.require(len(data["bidders"]) == 1, "deadlines", "A bid spends only its own bidder's extension.")
    bid = replay.expect("bid.confirmed", round=data["round"], bidder=data["bidders"][0], **fields)
    confirm(replay, bid, extending=True)


def save_draft(replay: Replay, data: Json) -> None:
    round_ = replay.round(data["round"], *WAITING, *UNDER_WAY)
    bidder = _seated(replay, round_, data)
    replay.require(round_.kind != "clock", "procedure", "A clock round has no drafts.")
    replay.same("procedure", "revision", data["revision"], round_.drafts.get(bidder.id, 0) + 1)
    round_.drafts[bidder.id] = data["revision"]


def enter_proxy(replay: Replay, data: Json) -> None:
    round_ = replay.round(data["round"], *UNDER_WAY)
    bidder = _seated(replay, round_, data)
    pending = [(proxy.round, proxy.bidder) for proxy in replay.state.proxies.values() if proxy.state == "pending"]
    replay.require((round_.id, bidder.id) not in pending, "procedure", "Another bid is waiting for approval.")
    _require_lawful(replay, round_, bidder, data["content"])
    replay.state.proxies[replay.new_id(data["proxy"])] = Proxy(round_.id, bidder.id, data["content"], replay.user)


def approve_proxy(replay: Replay, data: Json) -> None:
    proxy = _decide(replay, data, "approved")
    replay.require(proxy.entered_by != replay.user, "procedure", "The official who entered the bid also approved it.")
    if replay.comes_next("extension.spent"):
        spent = replay.expect("extension.spent", round=proxy.round, bidders=[proxy.bidder])
        extend_and_confirm(replay, spent, content=proxy.content)
    else:
        confirm(replay, replay.expect("bid.confirmed", round=proxy.round, bidder=proxy.bidder, content=proxy.content))


def decline_proxy(replay: Replay, data: Json) -> None:
    _decide(replay, data, "declined")


def _decide(replay: Replay, data: Json, state: str) -> Proxy:
    proxy = replay.find(replay.state.proxies, data["proxy"], "proxy bid")
    replay.require(proxy.state == "pending", "procedure", f"The bid has already been {proxy.state}.")
    proxy.state = state
    return proxy


def _seated(replay: Replay, round_: Round, data: Json) -> Bidder:
    bidder = replay.bidder(data["bidder"])
    seated = bidder.may_bid and bidder.id in round_.seats
    replay.require(seated, "eligibility", f"{bidder.name} had no right to bid in round {round_.number}.")
    replay.require(bidder.id not in round_.bids, "procedure", f"{bidder.name} had already bid in this round.")
    return bidder


def _require_lawful(replay: Replay, round_: Round, bidder: Bidder, content: Json) -> None:
    replay.require_shape(f"{round_.kind} bid", content)
    with replay.applying_rules(_CHECKS[round_.kind], f"The bid of {bidder.name} in round {round_.number}"):
        check_content(replay.state.award, round_, bidder, content)
        if round_.kind == "assignment":
            replay.same("options", "Rows in order, each once", content, assignment_content(option_bids(content)))
