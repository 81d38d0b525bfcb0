"""Who may reach each view. A view that declares no policy is never run."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar
from urllib.parse import urlencode
from uuid import UUID

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from auction.errors import NotAllowed
from auction.models import Auction, Bidder, Membership, Role, User
from auction.services import presence
from frontend import errors, sessions

View = Callable[..., HttpResponseBase]
_V = TypeVar("_V", bound=View)
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Place:
    auction: Auction
    membership: Membership | None = None


def public(view: View) -> View:
    """Anyone. Under `<uuid:auction_id>` the view is `view(request, auction, ...)`."""

    def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return _with_auction(view, request, kwargs)

    return _declare("public", view, guarded)


def signed_in(view: View) -> View:
    """Any account. Under `<uuid:auction_id>` the view is `view(request, auction, ...)`."""

    def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return _with_auction(view, request, kwargs) if request.user.is_authenticated else _ask_to_sign_in(request)

    return _declare("signed-in", view, guarded)


def official(view: View) -> View:
    """An account that may create auctions."""

    def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return _ask_to_sign_in(request)
        if not user_of(request).is_official:
            raise Http404
        return _with_auction(view, request, kwargs)

    return _declare("official", view, guarded)


def member(*roles: Role) -> Callable[[View], View]:
    """One of these roles in the auction. The view is `view(request, auction, membership, ...)`."""

    def decorate(view: View) -> View:
        def guarded(request: HttpRequest, auction_id: UUID, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return _ask_to_sign_in(request)
            own = Membership.objects.filter(user=user_of(request), revoked=False).select_related("auction", "bidder")
            membership = get_object_or_404(own, auction_id=auction_id, role__in=roles)
            if not (membership.auction.mock or request.session.get(sessions.SECOND_FACTOR)):
                return _send_to(request, "accounts:second_factor")
            membership.user = user_of(request)
            presence.mark_seen(membership)
            _enter(request, _Place(membership.auction, membership))
            return view(request, membership.auction, membership, **kwargs)

        return _declare(" ".join(sorted(roles)), view, guarded)

    return decorate


bidder = member(Role.BIDDER)
auctioneer = member(Role.AUCTIONEER)
regulator = member(Role.REGULATOR)


def token(view: View) -> View:
    """An API view that checks a bearer token itself. A session cookie counts for nothing in it."""

    def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        request.user = AnonymousUser()
        return view(request, **kwargs)

    return _declare("token", view, guarded)


def polled(view: _V) -> _V:
    """For a view that a page asks by itself: a GET does not count as activity, and carries the server's time."""
    view.__dict__["polled"] = True
    return view


def user_of(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def bidder_of(membership: Membership) -> Bidder:
    if membership.bidder is None:
        raise PermissionDenied
    return membership.bidder


def policy_of(view: View) -> str | None:
    return getattr(view, "access_policy", None)


def page_context(request: HttpRequest) -> dict[str, Any]:
    """What the frame of every page shows."""
    context: dict[str, Any] = {}
    if hasattr(request, "user") and request.user.is_authenticated:
        context["session_left"] = sessions.time_left(request)
    if place := request.__dict__.get("place"):
        context |= {"auction": place.auction, "award": place.auction.award, "membership": place.membership}
    return context


class AccessMiddleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> None:
        if sessions.has_timed_out(request):
            request.user = AnonymousUser()

    def process_view(self, request: HttpRequest, view: View, args: Any, kwargs: Any) -> None:
        if policy_of(view) is None:
            _log.error("The view %s declares no access policy.", getattr(view, "__qualname__", "?"))
            raise PermissionDenied
        if policy_of(view) != "token" and request.user.is_authenticated:
            sessions.note_activity(request)

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponseBase | None:
        return errors.forbidden(request) if isinstance(exception, NotAllowed) else None

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        timezone.deactivate()
        if sessions.is_polled(request):
            response["Bandclock-Now"] = timezone.now().isoformat(timespec="milliseconds")
        return response


def _declare(policy: str, view: View, guarded: View) -> View:
    guarded = wraps(view)(guarded)
    guarded.__dict__["access_policy"] = policy
    return guarded


def _with_auction(view: View, request: HttpRequest, kwargs: dict[str, Any]) -> HttpResponseBase:
    if "auction_id" not in kwargs:
        return view(request, **kwargs)
    auction = get_object_or_404(Auction, pk=kwargs.pop("auction_id"))
    _enter(request, _Place(auction))
    return view(request, auction, **kwargs)


def _enter(request: HttpRequest, place: _Place) -> None:
    request.__dict__["place"] = place
    timezone.activate(place.auction.award.timezone)


def _ask_to_sign_in(request: HttpRequest) -> HttpResponseBase:
    if not _from_script(request):
        sessions.hold_form(request)
    return _send_to(request, "accounts:sign_in")


def _send_to(request: HttpRequest, route: str) -> HttpResponseBase:
    if _from_script(request):
        return JsonResponse({"detail": "Sign in again."}, status=401)
    onward = f"?{urlencode({'next': request.get_full_path()})}" if request.method == "GET" else ""
    return redirect(reverse(route) + onward)


def _from_script(request: HttpRequest) -> bool:
    """A script would follow a redirect unseen, and take the sign-in page for its answer."""
    fetched = request.headers.get("Sec-Fetch-Dest") == "empty" and request.headers.get("Sec-Fetch-Mode") != "navigate"
    return fetched or sessions.is_polled(request) or "HX-Request" in request.headers
