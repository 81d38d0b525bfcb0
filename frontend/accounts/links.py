"""Signing up and resetting a password. Both send the same request, and only the mailbox learns which it was."""

import logging
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.core.mail import send_mail
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse

from auction.services import accounts
from frontend import access
from frontend.accounts import attempts
from frontend.accounts.forms import EmailForm, NewAccountForm, NewPasswordForm
from frontend.accounts.sign_in import let_in, onward_of

_log = logging.getLogger(__name__)


def link_url(token: str, *, route: str = "accounts:link") -> str:
    """The secret goes in the query, which logs leave out, and the host comes from the settings, not the request."""
    return f"{settings.BANDCLOCK_BASE_URL}{reverse(route)}?{urlencode({'token': token})}"


@access.public
def ask(request: HttpRequest, new: bool) -> HttpResponse:
    if not settings.EMAIL_HOST:
        return render(request, "accounts/no_mail.html", {"new": new})
    form = EmailForm(request.POST if request.method == "POST" else None)
    if form.is_valid() and attempts.may_mail(request, email := form.cleaned_data["email"]):
        try:
            with form.refusals():
                _mail(accounts.mailed_link(email, onward=onward_of(request)))
                return render(request, "accounts/sent.html", {"email": email, "life": accounts.MAILED_LINK_LIFE})
        except OSError:
            _log.exception("The mail server did not take a message.")
            form.add_error(None, "The email could not be sent. Try again later, or contact the auctioneer.")
    return render(request, "accounts/ask.html", {"form": form, "new": new})


@access.public
def use(request: HttpRequest) -> HttpResponse:
    """Opening the link spends nothing, since mail scanners open links."""
    token = request.GET.get("token", "")
    try:
        link = accounts.open_link(token)
    except accounts.BadLink:
        return render(request, "accounts/bad_link.html", status=410)
    form = (NewPasswordForm if link.user else NewAccountForm)(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.refusals():
            user = accounts.use_link(token, form.cleaned_data["new_password"], name=form.cleaned_data.get("name", ""))
            response = let_in(request, user, link.onward or "/")
            messages.success(request, "Your password has been set." if link.user else "Your account is ready.")
            return response
    return render(request, "accounts/link.html", {"form": form, "link": link})


@access.official
def hand_over(request: HttpRequest) -> HttpResponse:
    form = EmailForm(request.POST if request.method == "POST" else None)
    form.fields["email"].widget.attrs["autocomplete"] = "off"
    url = None
    if form.is_valid():
        with form.refusals():
            url = link_url(accounts.sign_up_link(access.user_of(request), form.cleaned_data["email"]))
    return render(request, "accounts/hand_over.html", {"form": form, "url": url, "life": accounts.HANDED_LINK_LIFE})


def _mail(token: str) -> None:
    link = accounts.open_link(token)
    body = render_to_string(
        "accounts/link_mail.txt", {"link": link, "url": link_url(token), "life": accounts.MAILED_LINK_LIFE}
    )
    send_mail("Your Bandclock account", body, None, [link.email])
