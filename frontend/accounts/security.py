"""A user's own account: the password, the authenticator app and the recovery codes."""

from urllib.parse import parse_qs, urlsplit

import segno
from django.conf import settings
from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from auction.services import accounts, second_factor
from frontend import access, sessions
from frontend.accounts import attempts
from frontend.accounts.forms import ChangePasswordForm, CurrentPasswordForm, EnrolForm
from frontend.accounts.sign_in import onward_of, with_onward

_NEW_KEY = "new_app_key"


@access.signed_in
def account(request: HttpRequest) -> HttpResponse:
    user = access.user_of(request)
    context = {
        "enrolled": second_factor.is_enrolled(user),
        "codes_left": second_factor.recovery_codes_left(user),
        "idle": settings.BANDCLOCK_IDLE_SECONDS,
        "absolute": settings.BANDCLOCK_SESSION_SECONDS,
    }
    return render(request, "accounts/account.html", context)


@access.signed_in
def change_password(request: HttpRequest) -> HttpResponse:
    form = ChangePasswordForm(request)
    if form.is_valid():
        with form.refusals():
            accounts.change_password(access.user_of(request), form.cleaned_data["new_password"])
            messages.success(request, "Your password has been changed, and your other sessions have ended.")
            return _keep_this_session(request, redirect("accounts:account"))
    return render(request, "accounts/password.html", {"form": form})


@access.signed_in
def set_up_second_factor(request: HttpRequest) -> HttpResponse:
    user = access.user_of(request)
    enrolled = second_factor.is_enrolled(user)
    if enrolled and not request.session.get(sessions.SECOND_FACTOR):
        return _sign_in_afresh(request)
    key = request.session.setdefault(_NEW_KEY, second_factor.new_key())
    form = EnrolForm(request)
    if form.is_valid():
        with form.refusals():
            codes = second_factor.enrol(user, key, form.cleaned_data["code"], password=form.cleaned_data["password"])
            del request.session[_NEW_KEY]
            request.session[sessions.SECOND_FACTOR] = True
            return _keep_this_session(request, _show_codes(request, codes))
    address = second_factor.app_address(user, key)
    secret = parse_qs(urlsplit(address).query)["secret"][0]
    context = {
        "form": form,
        "enrolled": enrolled,
        "picture": segno.make(address, error="m").svg_data_uri(scale=4, light="#fff"),
        "secret": " ".join(secret[start : start + 4] for start in range(0, len(secret), 4)),
    }
    return render(request, "accounts/second_factor.html", context)


@access.signed_in
def renew_recovery_codes(request: HttpRequest) -> HttpResponse:
    if not request.session.get(sessions.SECOND_FACTOR):
        return redirect("accounts:second_factor")
    form = CurrentPasswordForm(request)
    if form.is_valid():
        return _show_codes(request, second_factor.renew_recovery_codes(access.user_of(request)))
    return render(request, "accounts/renew_codes.html", {"form": form})


def _show_codes(request: HttpRequest, codes: list[str]) -> HttpResponse:
    return render(request, "accounts/recovery_codes.html", {"codes": codes, "onward": onward_of(request)})


def _sign_in_afresh(request: HttpRequest) -> HttpResponse:
    auth.logout(request)
    return redirect(with_onward("accounts:sign_in", onward_of(request)))


def _keep_this_session(request: HttpRequest, response: HttpResponse) -> HttpResponse:
    auth.update_session_auth_hash(request, access.user_of(request))
    attempts.remember_browser(response, access.user_of(request))
    return response
