"""A signed-in session: its two time-outs, its second factor, and a form that arrived after it ended."""

import time
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.contrib.sessions import middleware
from django.http import HttpRequest, HttpResponse

from auction.models import User

SECOND_FACTOR = "second_factor"
STARTED = "started"
ACTIVE = "active"
HELD_FORM = "held_form"

_UNATTENDED_COOKIE = "bandclock_unattended"
_ACTIVITY_STEP = 30


class SessionMiddleware(middleware.SessionMiddleware):
    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        # A poll that crosses a new sign-in in another tab carries the old cookie, and would delete the new one.
        if request.method == "GET" and is_polled(request):
            return response
        return super().process_response(request, response)


def is_polled(request: HttpRequest) -> bool:
    return bool(request.resolver_match and getattr(request.resolver_match.func, "polled", False))


def start(request: HttpRequest, user: User, *, second_factor: bool) -> None:
    """Sign in. If it is the same user again, their open tabs and their held form stay usable."""
    returning = request.session.get(auth.SESSION_KEY) == str(user.pk)
    held, csrf_secret = request.session.get(HELD_FORM), request.META.get("CSRF_COOKIE")
    request.session.flush()
    auth.login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    request.session.update({STARTED: time.time(), ACTIVE: time.time(), SECOND_FACTOR: second_factor})
    if returning and csrf_secret:
        request.META["CSRF_COOKIE"] = csrf_secret
    if returning and held:
        request.session[HELD_FORM] = held


def time_left(request: HttpRequest) -> dict[str, Any]:
    """The `seconds` until the nearer time-out, and whether activity would put it off."""
    now = time.time()
    idle = request.session.get(ACTIVE, now) + settings.BANDCLOCK_IDLE_SECONDS - now
    absolute = request.session.get(STARTED, now) + settings.BANDCLOCK_SESSION_SECONDS - now
    return {"seconds": int(min(idle, absolute)), "extendable": idle < absolute}


def has_timed_out(request: HttpRequest) -> bool:
    return auth.SESSION_KEY in request.session and time_left(request)["seconds"] <= 0


def note_activity(request: HttpRequest) -> None:
    """Put off the idle time-out, unless the page made this request by itself."""
    if request.method == "GET" and (is_polled(request) or _UNATTENDED_COOKIE in request.COOKIES):
        return
    now = time.time()
    if now - request.session.get(ACTIVE, 0) >= _ACTIVITY_STEP:
        request.session[ACTIVE] = now
        request.session.setdefault(STARTED, now)


def hold_form(request: HttpRequest) -> None:
    """Keep what a timed-out user sent, to offer it back after they sign in. Files and passwords are never kept."""
    if has_timed_out(request) and request.POST and not request.FILES and "password" not in request.POST:
        fields = [(name, value) for name, values in request.POST.lists() for value in values]
        request.session[HELD_FORM] = {
            "path": request.get_full_path(),
            "fields": [field for field in fields if field[0] != "csrfmiddlewaretoken"],
        }
