"""Accepting an invitation takes both its link and the account of the address that it names."""

from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from auction.services import accounts, members
from frontend import access
from frontend.accounts.home import home_of
from frontend.accounts.links import link_url
from frontend.forms import Form


def invitation_url(token: str) -> str:
    """The link to hand to the person invited."""
    return link_url(token, route="accounts:invitation")


@access.public
def invitation(request: HttpRequest) -> HttpResponse:
    token = request.GET.get("token", "")
    try:
        invited = members.open_invitation(token)
    except members.BadInvitation as refusal:
        return render(request, "accounts/bad_link.html", {"refusal": refusal}, status=410)
    opens_account = not settings.EMAIL_HOST and accounts.vouches(invited)
    form = Form(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.refusals():
            if request.user.is_authenticated:
                membership = members.accept_invitation(access.user_of(request), token)
                messages.success(request, f"You have joined {invited.auction.name}.")
                return redirect(home_of(membership))
            if opens_account:
                link = accounts.invited_link(invited, onward=request.get_full_path())
                return redirect(f"{reverse('accounts:link')}?{urlencode({'token': link})}")
    context = {"form": form, "invitation": invited, "opens_account": opens_account}
    return render(request, "accounts/invitation.html", context)
