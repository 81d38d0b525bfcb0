"""Check, then confirm, for a bid of any kind.

The check page carries the bid that it shows, signed for this bidder and this round. Confirming sends nothing else,
so what binds the bidder is exactly what it saw.
"""

from collections.abc import Sequence
from uuid import UUID

from django.core import signing
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from auction.errors import NotAllowed, Refusal
from auction.models import Auction, Bidder, Membership
from bidding.models import Round
from bidding.services.bids import confirm_bid
from bidding.services.supplementary import DraftChanged
from frontend import access
from frontend.bidder.cautions import Caution
from frontend.bidder.screens import own_round, show, too_late
from frontend.bidder.shown_bids import show_bid
from frontend.bidder.standing import Standing, standing_of
from frontend.forms import Form
from wdp_core.canonical import Json


def ask(
    request: HttpRequest,
    standing: Standing,
    round_: Round,
    content: Json,
    cautions: Sequence[Caution],
    *,
    revision: int | None = None,
    form: Form | None = None,
) -> HttpResponse:
    """The check page. `revision` is that of the draft from which the content came."""
    sealed = {"content": content, "cautions": cautions, "revision": revision}
    return show(
        request,
        standing,
        "check",
        status=409 if form else 200,
        form=form,
        checked=signing.dumps(sealed, salt=_salt(standing.bidder, round_), compress=True),
        shown=show_bid(standing.auction.award, round_, content),
        cautions=cautions,
    )


def returned(request: HttpRequest, standing: Standing, round_: Round) -> Json | None:
    """The content that a check page has sent back to be changed, if that is what this request is."""
    return _unsealed(request, standing.bidder, round_)["content"] if "checked" in request.POST else None


@access.bidder
def confirm(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
    round_, bidder = own_round(membership, round_id), access.bidder_of(membership)
    if request.method != "POST":
        return redirect("bidder:home", auction.pk)
    sealed = _unsealed(request, bidder, round_)
    try:
        _require_revision(bidder, round_, sealed["revision"])
        bid = confirm_bid(membership.user, round_, sealed["content"])
    except NotAllowed:
        raise
    except Refusal as refusal:
        return _refused(request, membership, round_, sealed, refusal)
    return redirect("bidder:receipt", auction.pk, bid.pk)


def _require_revision(bidder: Bidder, round_: Round, revision: int | None) -> None:
    """Someone who went on editing in another window would not expect the older list to be the one that binds."""
    if revision is not None and round_.drafts.filter(bidder=bidder).exclude(revision=revision).exists():
        raise DraftChanged("The list was changed after you checked it. Look at it, and check it again.")


def _refused(
    request: HttpRequest, membership: Membership, round_: Round, sealed: Json, refusal: Refusal
) -> HttpResponse:
    for row in (round_, membership.auction, access.bidder_of(membership)):
        row.refresh_from_db()
    standing = standing_of(membership)
    if not standing.prepares(round_):
        return too_late(request, standing, round_, shown=show_bid(standing.auction.award, round_, sealed["content"]))
    if isinstance(refusal, DraftChanged):
        return show(request, standing, "refused", status=409, reason=str(refusal))
    form = Form({})
    form.refuse(refusal)
    cautions = [Caution(*caution) for caution in sealed["cautions"]]
    return ask(request, standing, round_, sealed["content"], cautions, revision=sealed["revision"], form=form)


def _unsealed(request: HttpRequest, bidder: Bidder, round_: Round) -> Json:
    try:
        sealed: Json = signing.loads(request.POST.get("checked", ""), salt=_salt(bidder, round_))
    except signing.BadSignature:
        raise BadRequest("The checked bid is not for this bidder and this round.") from None
    return sealed


def _salt(bidder: Bidder, round_: Round) -> str:
    return f"checked-bid:{bidder.pk}:{round_.pk}"
