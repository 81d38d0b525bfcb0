"""Replaying who may act: applications, invitations, roles and the regulator's tokens."""

from datetime import datetime

from frontend.verifier._replay import Replay
from frontend.verifier._state import Bidder, Invitation, Member, Token
from wdp_core.canonical import Json
from wdp_core.problem import MAX_BIDDERS


def expect_member(replay: Replay, role: str, bidder: str | None, **fields: object) -> None:
    state, user = replay.state, replay.expect("member.added", role=role, bidder=bidder, **fields)["user"]
    replay.require(user not in state.members or state.members[user].revoked, "procedure", "The user has a role.")
    parties = state.parties.setdefault(user, set())
    parties.add((role, bidder))
    replay.require(state.stage == "registration" or len(parties) == 1, "procedure", "The user has changed sides.")
    state.members[user] = Member(role, bidder)


def invite(replay: Replay, data: Json) -> None:
    for_bidder = data["role"] == "bidder"
    replay.require(for_bidder == bool(data["bidder"]), "procedure", "A bidder's user, and no other, has a bidder.")
    if replay.role == "bidder":
        replay.require_stage("registration")
        replay.require(for_bidder, "procedure", "A bidder can invite only its own colleagues.")
    if for_bidder:
        replay.bidder(data["bidder"])
    replay.state.invitations[replay.new_id(data["invitation"])] = Invitation(data["role"], data["bidder"], replay.user)


def accept_invitation(replay: Replay, data: Json) -> None:
    invitation = _close_invitation(replay, data, "accepted")
    expect_member(replay, invitation.role, invitation.bidder, user=replay.user)


def revoke_invitation(replay: Replay, data: Json) -> None:
    invitation = _close_invitation(replay, data, "revoked")
    if replay.role == "bidder":
        replay.bidder(invitation.bidder or "in this invitation")


def remove_member(replay: Replay, data: Json) -> None:
    state, user = replay.state, data["user"]
    member = replay.find(state.members, user, "member")
    replay.require(not member.revoked and user != replay.user, "procedure", "The user is the actor, or has no role.")
    member.revoked = True
    for invitation in state.invitations.values():
        if invitation.invited_by == user and invitation.state == "open":
            invitation.state = "revoked"
    for token in state.tokens.values():
        token.revoked |= token.user == user


def create_token(replay: Replay, data: Json) -> None:
    expires_at = datetime.fromisoformat(data["expires_at"])
    replay.require(expires_at > replay.now, "procedure", "The token has already expired.")
    replay.state.tokens[replay.new_id(data["token"])] = Token(replay.user, expires_at)


def revoke_token(replay: Replay, data: Json) -> None:
    _own_token(replay, data["token"]).revoked = True


def read_record(replay: Replay, data: Json) -> None:
    if data["token"]:
        replay.require(replay.now < _own_token(replay, data["token"]).expires_at, "procedure", "The token has expired.")
    latest = max(seq for seq in replay.heads if seq < replay.position)
    replay.same("procedure", "The latest head", data["head"], replay.heads[latest])


def announce(replay: Replay, data: Json) -> None:
    replay.new_id(data["announcement"])


def send_message(replay: Replay, data: Json) -> None:
    replay.bidder(data["bidder"])


def apply(replay: Replay, data: Json) -> None:
    replay.require_stage("registration")
    by_official = replay.role == "auctioneer"
    replay.require(by_official or not data["robot"], "procedure", "Only an official can seat a robot.")
    replay.require(replay.state.mock or not by_official, "procedure", "In a live auction, bidders apply themselves.")
    id_ = replay.new_id(data["bidder"])
    replay.state.bidders[id_] = Bidder(id_, data["name"], data["associates"])
    if not by_official:
        expect_member(replay, "bidder", id_, user=replay.user)
    while by_official and replay.comes_next("member.added"):
        expect_member(replay, "bidder", id_)


def amend(replay: Replay, data: Json) -> None:
    bidder = _applicant(replay, data, "applied", "qualified")
    bidder.status, bidder.associates = "applied", data["associates"]


def qualify(replay: Replay, data: Json) -> None:
    bidder = _applicant(replay, data, "applied", "qualified", "rejected")
    others = [other.name.casefold() for other in replay.state.qualified() if other is not bidder]
    replay.require(data["name"].casefold() not in others, "eligibility", "Another qualified bidder has this name.")
    replay.require(len(others) < MAX_BIDDERS, "eligibility", "There are too many bidders.")
    bidder.status, bidder.name = "qualified", data["name"]


def remove_applicant(replay: Replay, data: Json) -> None:
    bidder = _applicant(replay, data, "applied", "qualified")
    replay.same("eligibility", "name", data["name"], bidder.name)
    bidder.status = replay.entry["kind"].removeprefix("bidder.")


def _applicant(replay: Replay, data: Json, *statuses: str) -> Bidder:
    replay.require_stage("registration")
    bidder = replay.bidder(data["bidder"])
    replay.require(bidder.status in statuses, "eligibility", f"The application of {bidder.name} is {bidder.status}.")
    return bidder


def _close_invitation(replay: Replay, data: Json, state: str) -> Invitation:
    invitation = replay.find(replay.state.invitations, data["invitation"], "invitation")
    replay.require(invitation.state == "open", "procedure", f"The invitation has been {invitation.state}.")
    invitation.state = state
    return invitation


def _own_token(replay: Replay, id_: str) -> Token:
    token = replay.find(replay.state.tokens, id_, "token")
    replay.require(token.user == replay.user and not token.revoked, "procedure", "The token is another's, or revoked.")
    return token
