"""The supplementary round: drafts and the one sealed list."""

from collections.abc import Sequence

from auction.errors import Refusal, WrongTime
from auction.models import Auction, Bidder, Role, User
from auction.services.acts import acting
from bidding.models import Bid, Draft, Round, RoundKind, RoundState
from bidding.queries import clock_history
from bidding.rules.caps import PackageBid
from bidding.rules.content import package_bids, supplementary_content
from bidding.rules.supplementary import check_length, check_list
from bidding.services.bids import check_bid, confirm_bid, require_kind, usable_seat
from bidding.services.outcomes import begin_principal_solve
from bidding.services.procedures import Procedure
from wdp_core.canonical import Json


class DraftChanged(Refusal):
    pass


def check_supplementary_bids(bidder: Bidder, round_: Round, rows: Sequence[PackageBid]) -> None:
    check_bid(bidder, round_, _content(round_, rows))


def place_supplementary_bids(actor: User, round_: Round, rows: Sequence[PackageBid]) -> Bid:
    """Confirm the bidder's whole list, which may be empty. Its clock bids stand either way."""
    return confirm_bid(actor, round_, _content(round_, rows))


def save_draft(actor: User, round_: Round, rows: Sequence[PackageBid], *, revision: int) -> Draft:
    """Keep a list, faults and all. `revision` is that of the draft it was edited from, 0 if there was none."""
    check_length(round_.auction.award, len(rows))
    content = _content(round_, rows)
    with acting(actor, round_.auction_id, Role.BIDDER, bidding=True) as act:
        round_, bidder = act.auction.rounds.get(pk=round_.pk), act.bidder()
        usable_seat(round_, bidder)
        if round_.state == RoundState.CLOSED:
            raise WrongTime("The supplementary round has closed.")
        draft = round_.drafts.filter(bidder=bidder).first() or Draft(round=round_, bidder=bidder, revision=0)
        if draft.content == content:
            return draft
        if draft.revision != revision:
            raise DraftChanged("The list was changed in another window or by a colleague. Look at it again first.")
        draft.content, draft.revision, draft.saved_at = content, revision + 1, act.now
        draft.save()
        act.log("draft.saved", round=str(round_.pk), bidder=str(bidder.pk), revision=draft.revision)
        return draft


def _content(round_: Round, rows: Sequence[PackageBid]) -> Json:
    require_kind(round_, RoundKind.SUPPLEMENTARY)
    return supplementary_content(round_.auction.award, rows)


def _check(auction: Auction, round_: Round, bidder: Bidder, content: Json) -> None:
    rows = package_bids(auction.award, {"bids": content["bids"]})
    check_list(auction.award, bidder.name, clock_history(auction, bidder), rows)


PROCEDURE = Procedure(check=_check, conclude=lambda act, _: begin_principal_solve(act))
