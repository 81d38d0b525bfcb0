"""Limits on guessing that nobody can turn against an account's owner.

django-axes counts failures for a subject and a client together. A browser in which the owner has signed in before is
a client of its own, so strangers cannot use up its attempts, even from the same network.
"""

import ipaddress
import secrets
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from django.conf import settings
from django.contrib import auth
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.crypto import constant_time_compare, salted_hmac

from auction.models import User
from auction.services import second_factor
from frontend import errors

_COOKIE = "bandclock_browser"
_COOKIE_SECONDS = 180 * 24 * 3600
_ALL_STRANGERS = "::"
_ANY_MAIL = "any mail"
_ANY_ACCOUNT = "any account"
_LIMITS = {_ANY_MAIL: 30, _ANY_ACCOUNT: 50}
# Axes wants an address for each client. Known browsers get theirs from the block that no real packet comes from.
_BROWSERS = ipaddress.IPv6Network("100::/64")


def check_password(request: HttpRequest, email: str, password: str) -> User | None:
    client = _known_browser(request, User.objects.filter(email=email).first()) or _address(request)
    # Hashing is slow on purpose, so one client trying account after account could take the processor from bidders.
    if not _allowed(request, _ANY_ACCOUNT, client) or not _allowed(request, email, client):
        return None
    user = auth.authenticate(request, username=email, password=password)
    if user:
        AxesProxyHandler.reset_attempts(username=email, ip_address=client)
    else:
        AxesProxyHandler.user_login_failed(__name__, {"username": _ANY_ACCOUNT}, request)
    return user


def check_code(request: HttpRequest, user: User, code: str) -> bool:
    """Six digits would fall to guesses from many addresses, so all unknown browsers share one allowance."""
    # Changing the password starts a new allowance, which whoever stole the old one cannot touch.
    subject = f"code {_seal(user, 'code')}"
    client = _known_browser(request, user) or _ALL_STRANGERS
    if not _allowed(request, subject, client):
        return False
    if second_factor.spend_code(user, code):
        AxesProxyHandler.reset_attempts(username=subject, ip_address=client)
        return True
    AxesProxyHandler.user_login_failed(__name__, {"username": subject}, request)
    return False


def may_mail(request: HttpRequest, email: str) -> bool:
    """Count a message against its sender and its recipient. One who is refused already has good links waiting."""
    for subject, client in ((_ANY_MAIL, _address(request)), (f"mail {email}", _ALL_STRANGERS)):
        if not _allowed(request, subject, client):
            return False
        AxesProxyHandler.user_login_failed(__name__, {"username": subject}, request)
        request.__dict__["axes_locked_out"] = False
    return True


def remember_browser(response: HttpResponseBase, user: User) -> None:
    name = secrets.token_hex(8)
    response.set_cookie(
        _COOKIE,
        f"{name}.{_seal(user, name)}",
        max_age=_COOKIE_SECONDS,
        path="/accounts/",
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def limit(request: HttpRequest, credentials: dict[str, Any] | None) -> int:
    return _LIMITS.get((credentials or {}).get("username", ""), 5)


def locked_out(request: HttpRequest, response: HttpResponse, credentials: object) -> HttpResponse:
    return errors.too_many_attempts(request, settings.AXES_COOLOFF_TIME.seconds // 60)


def _allowed(request: HttpRequest, subject: str, client: str) -> bool:
    _count_as(request, client)
    allowed = bool(AxesProxyHandler.is_allowed(request, {"username": subject}))
    request.__dict__["axes_locked_out"] = not allowed
    return allowed


def _count_as(request: HttpRequest, client: str) -> None:
    AxesProxyHandler.update_request(request)  # type: ignore[no-untyped-call]
    request.__dict__["axes_ip_address"] = client


def _known_browser(request: HttpRequest, user: User | None) -> str | None:
    name, _, seal = request.COOKIES.get(_COOKIE, "").partition(".")
    if user and len(name) == 16 and constant_time_compare(seal, _seal(user, name)):
        return str(_BROWSERS[int(name, 16)])
    return None


def _seal(user: User, name: str) -> str:
    return salted_hmac(__name__, f"{name} {user.get_session_auth_hash()}", algorithm="sha256").hexdigest()


def _address(request: HttpRequest) -> str:
    """In production the proxy is the only way in, and it overwrites X-Real-IP. Elsewhere that header is a claim."""
    claimed = request.headers.get("X-Real-IP") if settings.BANDCLOCK_PRODUCTION else None
    try:
        address = ipaddress.ip_address(claimed or request.META.get("REMOTE_ADDR", ""))
    except ValueError:
        return _ALL_STRANGERS
    if isinstance(address, ipaddress.IPv6Address):
        # One subscriber has a whole /64.
        return str(address.ipv4_mapped or ipaddress.IPv6Address(int(address) >> 64 << 64))
    return str(address)
