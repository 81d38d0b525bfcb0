"""Checks that replaying an auction's log gives the state that its database holds."""

from assignment.models import Licence
from assignment.queries import options_of
from auction.models import ApiToken, DepositCall
from bidding.models import ProxyBid
from frontend.record import export_record
from frontend.verifier import verify_record
from frontend.verifier._acts import replay_all
from frontend.verifier._replay import Replay
from frontend.verifier._report import Findings
from wdp_core.problem import Settings


def assert_verifies(auction, **options):
    """The record verifies, and the whole log, signed or not, gives the database."""
    report = verify_record(export_record(auction), **options)
    assert report.ok, report.verdict
    auction.refresh_from_db()
    state = _replayed(auction)
    for name, (replayed, stored) in _tables(auction, state).items():
        assert replayed == stored, name
    return report


def _replayed(auction):
    document = {
        "auction": str(auction.pk),
        "version": 1,
        "public_key": auction.public_key,
        "heads": list(auction.heads.values("seq", "hash")),
        "entries": [entry.content for entry in auction.log.all()],
    }
    replay = Replay(document, Findings(), Settings())
    replay_all(replay)
    return replay.state


def _tables(auction, state):
    own = "award_text mock seed_hash stage timetable published_at"
    named = {bidder.name: bidder for bidder in auction.bidders.filter(status="qualified")}
    licences = Licence.objects.filter(bidder__auction=auction)
    listed = [outcome for outcome in auction.outcomes.filter(void=False) if outcome.offers.exists()]
    return {
        "auction": (_fields(state, own), _fields(auction, own)),
        "bidders": _pair(
            state.bidders,
            auction.bidders,
            "name associates status initial_eligibility defaulted excluded bids_stand",
            ledger=lambda row: dict(row.deposits.values_list("reference", "amount")),
        ),
        "members": (
            {user: (member.role, member.bidder) for user, member in state.members.items() if not member.revoked},
            {str(m.user_id): (m.role, _id(m.bidder_id)) for m in auction.memberships.filter(revoked=False)},
        ),
        "invitations": _pair(
            state.invitations,
            auction.invitations,
            "role bidder invited_by",
            state=lambda row: "accepted" if row.accepted_at else "revoked" if row.revoked else "open",
        ),
        "tokens": _pair(state.tokens, ApiToken.objects.filter(membership__auction=auction), "expires_at revoked"),
        "calls": _pair(
            state.calls, DepositCall.objects.filter(bidder__auction=auction), "bidder required made_at due_at state"
        ),
        "rounds": _pair(
            state.rounds,
            auction.rounds,
            "kind number state void prices demand excess created_at opens_at closes_at extended_until opened_at "
            "running_since paused_at closed_at",
            seats=lambda row: {str(seat.bidder_id): seat.eligibility for seat in row.seats.all()},
            extended=lambda row: {str(seat.bidder_id) for seat in row.seats.filter(extended=True)},
            restored=lambda row: {str(seat.bidder_id) for seat in row.seats.filter(restored=True)},
            bids=lambda row: {str(bid.bidder_id): bid.content for bid in row.bids.all()},
            drafts=lambda row: {str(draft.bidder_id): draft.revision for draft in row.drafts.all()},
        ),
        "proxies": _pair(
            state.proxies, ProxyBid.objects.filter(round__auction=auction), "round bidder content entered_by state"
        ),
        "jobs": _pair(state.jobs, auction.jobs, "", state=lambda row: row.state.replace("running", "queued")),
        "outcomes": _pair(state.outcomes, auction.outcomes, "kind data approved_at void"),
        "options": (
            {(n, band): each for band, by_name in state.options.items() for n, each in by_name.items() if listed},
            {(name, band): each for name, bidder in named.items() for band, each in options_of(bidder).items()},
        ),
        "licences": (
            {terms["bidder"]: terms for terms in state.licences},
            {
                row.bidder.name: {key: getattr(row, key) for key in ("package", "bands", "base_price")}
                | {"bidder": row.bidder.name, "additional_price": row.additional_price}
                for row in licences
            },
        ),
    }


def _pair(replayed, rows, names, **derived):
    return (
        {id_: _fields(each, names) | {key: getattr(each, key) for key in derived} for id_, each in replayed.items()},
        {str(row.pk): _fields(row, names) | {key: read(row) for key, read in derived.items()} for row in rows.all()},
    )


def _fields(thing, names):
    return {name: _plain(getattr(thing, name)) for name in names.split()}


def _plain(value):
    return str(value.pk) if hasattr(value, "pk") else list(value) if isinstance(value, tuple) else value


def _id(key):
    return key and str(key)
