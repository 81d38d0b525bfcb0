"""Mock auctions: cloned in one step, with robots in the empty seats and real bidders as guests."""

import secrets

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from auction.errors import Refusal
from auction.examples import example_text
from auction.models import Auction, BidderStatus, Membership
from auction.rules.timetable import Timetable
from auction.services import mocks
from auction.services.auctions import create_auction, set_timetable
from frontend import access, sessions
from frontend.console._fields import form_of
from frontend.console._steps import Answers, Step
from frontend.console.awards import examples
from frontend.console.people import invitation_page
from frontend.robots.seating import fill_seats, full_deposit

_MOST_SEATS = 100
_BRISK = Timetable(
    clock_seconds=5 * 60,
    break_seconds=5,
    supplementary_seconds=20 * 60,
    assignment_seconds=10 * 60,
    close_early=True,
    autopilot=True,
)


@access.official
def new(request: HttpRequest) -> HttpResponse:
    user = access.user_of(request)
    auctions = {str(auction.pk): auction for auction in Auction.objects.defer("award_text")}
    choices = [
        ("Examples", [(name, award.name) for name, award in examples().items()]),
        ("Auctions", [(key, _label(auction)) for key, auction in auctions.items()]),
    ]
    form = form_of(
        request,
        source=forms.ChoiceField(label="Award", choices=choices, initial=request.GET.get("from")),
        guests=forms.BooleanField(
            label="Bring that auction's qualified bidders and their users",
            required=False,
            help_text="Only for an auction that you run. They keep their names and get practice deposits.",
        ),
        seats=_seats_field(4),
        unattended=forms.BooleanField(
            label="Once started, run to the end by itself",
            required=False,
            help_text="Otherwise you open each round and approve each outcome, as in a live auction.",
        ),
    )

    @transaction.atomic
    def act(answers: Answers) -> HttpResponse:
        source = auctions.get(answers["source"])
        mock = create_auction(user, source.award_text if source else example_text(answers["source"]), mock=True)
        if answers["guests"]:
            if source is None:
                raise Refusal("An example has no bidders to bring.", field="guests")
            if not (source.mock or request.session.get(sessions.SECOND_FACTOR)):
                raise Refusal("Sign in with your second factor to bring a live auction's bidders.", field="guests")
            mocks.copy_bidders(user, mock, source, deposit=full_deposit(mock.award))
        fill_seats(user, mock, seats=answers["seats"], seed=secrets.randbits(32))
        if answers["unattended"]:
            set_timetable(user, mock, _BRISK, reason="The mock auction is to run by itself")
        messages.success(request, "The mock auction is ready.")
        return redirect("console:home", mock.pk)

    step = Step(
        title="Set up a mock auction",
        button="Create the mock auction",
        back=reverse("accounts:home"),
        effects=[
            "It has the same lots and rules, and every page says that it is for practice.",
            "Robots with private values take the empty seats, and bid by themselves.",
        ],
    )
    return step.run(request, form, act)


@access.auctioneer
def robots(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    qualified = auction.bidders.filter(status=BidderStatus.QUALIFIED).count()

    @transaction.atomic
    def act(answers: Answers) -> str:
        added = len(fill_seats(membership.user, auction, seats=answers["seats"], seed=secrets.randbits(32)))
        return f"{added} robot{'' if added == 1 else 's'} took a seat."

    effect = f"Bidders qualified so far: {qualified}. To take a robot out, withdraw its application."
    step = Step(title="Add robots", back=reverse("console:home", args=[auction.pk]), effects=[effect])
    return step.run(request, form_of(request, seats=_seats_field(qualified + 1)), act)


@access.auctioneer
def guest(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    form = form_of(request, name=forms.CharField(label="Organisation"), email=forms.EmailField(label="Email address"))

    def act(answers: Answers) -> HttpResponse:
        token = mocks.invite_guest(membership.user, auction, **answers, deposit=full_deposit(auction.award))
        return invitation_page(request, answers["email"], token)

    step = Step(
        title="Invite a real bidder",
        button="Make the invitation",
        back=reverse("console:home", args=[auction.pk]),
        effects=[
            "The organisation is qualified at once, with a practice deposit that buys full eligibility.",
            "You get a link to pass on. The auction can start once its user has accepted.",
        ],
    )
    return step.run(request, form, act)


def _seats_field(initial: int) -> forms.IntegerField:
    hint = "Robots are added until there are this many."
    return forms.IntegerField(label="Bidders", min_value=0, max_value=_MOST_SEATS, initial=initial, help_text=hint)


def _label(auction: Auction) -> str:
    return f"{auction.name} ({'mock' if auction.mock else 'live'}, set up {auction.created_at:%Y-%m-%d %H:%M} UTC)"
