"""Announcements to all, and the private thread with each bidder."""

from dataclasses import replace
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from auction.models import Auction, Membership
from auction.services import notices as service
from frontend import access
from frontend.console._fields import form_of, text_field
from frontend.console._situation import last_messages
from frontend.console._steps import Answers, Step
from frontend.console.bidders import bidder_step


@access.auctioneer
def notices(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    threads = last_messages(auction)
    silent = auction.bidders.filter(robot_seed=None).exclude(pk__in=[message.bidder_id for message in threads])
    return render(request, "console/notices.html", {"threads": threads, "silent": silent})


@access.auctioneer
def announce(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    form = form_of(
        request,
        text=text_field("Announcement", rows=6),
        public=forms.BooleanField(label="Show it to the public as well as to bidders", required=False),
    )

    def check(answers: Answers) -> list[str]:
        readers = "Every bidder and the public" if answers["public"] else "Every bidder, but not the public,"
        return [f"{readers} can read it at once.", "It goes on the record, and cannot be changed or taken back."]

    def act(answers: Answers) -> str:
        service.announce(membership.user, auction, **answers)
        return "The announcement has been made."

    back = reverse("console:notices", args=[auction.pk])
    step = Step(
        title="Make an announcement", button="Announce", back=back, check=check, basis=auction.announcements.count()
    )
    return step.run(request, form, act)


@access.auctioneer
def thread(request: HttpRequest, auction: Auction, membership: Membership, bidder_id: UUID) -> HttpResponse:
    bidder, step = bidder_step(auction, bidder_id, "Messages")

    def act(answers: Answers) -> str:
        service.send_message(membership.user, bidder, **answers)
        return f"Your message has been sent to {bidder.name}."

    form = form_of(request, text=text_field(f"Message to {bidder.name}", rows=4))
    context = {"thread": bidder.messages.select_related("sender"), "bidder": bidder}
    return replace(step, back=request.path, template="console/thread.html", context=context).run(request, form, act)
