"""Announcements, and the private thread with the auctioneer."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from auction.models import Auction, Membership
from auction.services.notices import send_message
from frontend import access
from frontend.bidder.screens import mark_read, posted, show
from frontend.bidder.standing import is_inside, standing_of
from frontend.forms import Form


class _MessageForm(Form):
    text = forms.CharField(
        label="Message to the auctioneer",
        help_text="Other bidders cannot see it. A message is not a bid, and does not stop the clock.",
        widget=forms.Textarea(attrs={"rows": 4}),
    )


@access.bidder
def notices(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    standing, form = standing_of(membership), _MessageForm(posted(request))
    if form.is_valid():
        with form.refusals():
            send_message(membership.user, standing.bidder, form.cleaned_data["text"])
            messages.success(request, "Your message has been sent.")
            return redirect("bidder:messages", auction.pk)
    mark_read(request, standing)
    return show(
        request,
        standing,
        "messages",
        form=form,
        thread=standing.bidder.messages.select_related("sender").reverse(),
        announcements=auction.announcements.filter(**({} if is_inside(standing.bidder) else {"public": True})),
    )
