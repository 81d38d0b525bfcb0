"""What all of a bidder's pages share: the frame's context, and the guard on pages that work on a bid."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from auction.errors import Refusal
from auction.models import Auction, Membership
from bidding.models import Round, RoundKind
from bidding.services.bids import usable_seat
from frontend import access
from frontend.bidder.standing import Standing, is_inside, standing_of

_STAGES = ("Application", "Clock rounds", "Supplementary round", "Winners", "Frequencies", "Licences")


def show(request: HttpRequest, standing: Standing, template: str, *, status: int = 200, **context: Any) -> HttpResponse:
    context |= {"standing": standing, "round": standing.round, "unread": unread(request, standing), "steps": _STAGES}
    return render(request, f"bidder/{template}.html", context, status=status)


def posted(request: HttpRequest) -> Any:
    """A form's data: None unless the form has been sent."""
    return request.POST if request.method == "POST" else None


def unread(request: HttpRequest, standing: Standing) -> int:
    """Announcements and the auctioneer's messages that this session has not been shown."""
    return max(0, standing.facts.notices - int(request.session.get(_read_key(standing), 0)))


def mark_read(request: HttpRequest, standing: Standing) -> None:
    request.session[_read_key(standing)] = standing.facts.notices


def preparing(kind: RoundKind, *, post_only: bool = True) -> Callable[[Callable[..., HttpResponse]], access.View]:
    """For a bidder's view that works on a bid in the round at `<uuid:round_id>`, as `view(request, standing, round)`.

    What was typed for one round never reaches another.
    """

    def decorate(view: Callable[..., HttpResponse]) -> access.View:
        @wraps(view)
        def guarded(request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID) -> HttpResponse:
            round_, standing = own_round(membership, round_id, kind=kind), standing_of(membership)
            if request.method != "POST" and (post_only or not standing.prepares(round_)):
                return redirect("bidder:home", auction.pk)
            return view(request, standing, round_) if standing.prepares(round_) else too_late(request, standing, round_)

        return access.bidder(guarded)

    return decorate


def own_round(membership: Membership, round_id: UUID, **conditions: object) -> Round:
    """A round in which this bidder has a seat."""
    return get_object_or_404(membership.auction.rounds, pk=round_id, seats__bidder=membership.bidder, **conditions)


def too_late(request: HttpRequest, standing: Standing, round_: Round, **context: Any) -> HttpResponse:
    """Why the round takes no bid from this bidder, in the same words whether or not it runs on for a rival."""
    reason = f"Your deadline for {_named(round_)} has passed."
    if round_.state in Round.WAITING:
        reason = f"{round_} has not opened."
    try:
        usable_seat(round_, standing.bidder)
    except Refusal as refusal:
        reason = str(refusal)
    earlier = standing.bidder.bids.filter(round=round_, round__void=False).values_list("pk", flat=True).first()
    return show(request, standing, "refused", status=409, reason=reason, earlier=earlier, **context)


def _named(round_: Round) -> str:
    return f"{'' if round_.kind == RoundKind.CLOCK else 'the '}{str(round_).lower()}"


def _read_key(standing: Standing) -> str:
    return f"notices-read:{standing.bidder.pk}:{is_inside(standing.bidder)}"
