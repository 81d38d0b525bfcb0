"""Signing in and out. Nobody with a second factor is signed in until its code has been given."""

import time
from urllib.parse import urlencode

from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from auction.models import User
from auction.services import presence, second_factor
from frontend import access, sessions
from frontend.accounts import attempts
from frontend.accounts.forms import CodeForm, SignInForm

_PENDING = "awaiting_code"
_PENDING_SECONDS = 600
_FEW_CODES = 3


@access.public
def password(request: HttpRequest) -> HttpResponse:
    if request.method != "POST" and request.user.is_authenticated and "again" not in request.GET:
        return redirect(onward_of(request))
    form = SignInForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        if user := attempts.check_password(request, form.cleaned_data["email"], form.cleaned_data["password"]):
            return let_in(request, user, onward_of(request))
        form.add_error(None, "The email address or the password is wrong.")
    timed_out = sessions.has_timed_out(request)
    context = {"form": form, "timed_out": timed_out, "held": timed_out and sessions.HELD_FORM in request.session}
    return render(request, "accounts/sign_in.html", context)


@access.public
def code(request: HttpRequest) -> HttpResponse:
    pending = request.session.get(_PENDING, {})
    user = User.objects.filter(pk=pending.get("user"), is_active=True).first()
    if not user or pending["until"] < time.time() or pending["password"] != user.get_session_auth_hash():
        return redirect("accounts:sign_in")
    form = CodeForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        if attempts.check_code(request, user, form.cleaned_data["code"]):
            response = _finish(request, user, pending["onward"], with_code=True)
            if (left := second_factor.recovery_codes_left(user)) <= _FEW_CODES:
                messages.warning(request, f"Recovery codes left: {left}. Make new ones on your account page.")
            return response
        form.refuse(second_factor.WrongCode())
    return render(request, "accounts/code.html", {"form": form})


@access.signed_in
def resume(request: HttpRequest) -> HttpResponse:
    """Offer back, once, the form that arrived after a time-out. Its own view judges it afresh."""
    held = request.session.pop(sessions.HELD_FORM, None)
    return render(request, "accounts/resume.html", held) if held else redirect("accounts:home")


@access.signed_in
@access.polled
def session(request: HttpRequest) -> HttpResponse:
    """How long the session has left. A POST counts as activity."""
    return JsonResponse(sessions.time_left(request))


@access.public
@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        presence.mark_gone(access.user_of(request))
    auth.logout(request)
    return redirect(with_onward("accounts:sign_in", onward_of(request)))


def let_in(request: HttpRequest, user: User, onward: str) -> HttpResponse:
    """The step after a right password."""
    if not second_factor.is_enrolled(user):
        return _finish(request, user, onward, with_code=False)
    request.session.cycle_key()
    request.session[_PENDING] = {
        "user": str(user.pk),
        "password": user.get_session_auth_hash(),
        "until": time.time() + _PENDING_SECONDS,
        "onward": onward,
    }
    return redirect("accounts:code")


def onward_of(request: HttpRequest) -> str:
    """Where the user was going, if that is on this site."""
    path = request.GET.get("next", "")
    return path if path.startswith("/") and path.isprintable() and url_has_allowed_host_and_scheme(path, None) else "/"


def with_onward(route: str, onward: str) -> str:
    return reverse(route) + ("" if onward == "/" else f"?{urlencode({'next': onward})}")


def _finish(request: HttpRequest, user: User, onward: str, *, with_code: bool) -> HttpResponse:
    sessions.start(request, user, second_factor=with_code)
    response = redirect("accounts:resume" if sessions.HELD_FORM in request.session else onward)
    attempts.remember_browser(response, user)
    return response
