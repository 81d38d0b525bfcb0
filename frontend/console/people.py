"""Who may act in the auction: invitations and removals."""

from uuid import UUID

from django import forms
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from auction.models import Auction, Invitation, Membership, Role
from auction.services import members
from frontend import access
from frontend.accounts.invitations import invitation_url
from frontend.console._fields import form_of, reasoned
from frontend.console._steps import Answers, Step


def open_invitations(auction: Auction) -> QuerySet[Invitation]:
    waiting = auction.invitations.filter(accepted_at=None, revoked=False, expires_at__gt=Now())
    return waiting.select_related("bidder").order_by("email")


def invitation_page(request: HttpRequest, email: str, token: str) -> HttpResponse:
    """Only the link's hash is kept, so this is the one time that it can be shown."""
    context = {"email": email, "url": invitation_url(token), "life": members.INVITATION_LIFE}
    return render(request, "console/invited.html", context)


@access.auctioneer
def people(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    current = auction.memberships.filter(revoked=False, bidder__robot_seed=None).select_related("user", "bidder")
    context = {
        "members": current.order_by("role", "bidder__name", "user__name"),
        "invitations": open_invitations(auction),
    }
    return render(request, "console/people.html", context)


@access.auctioneer
def invite(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    bidders = {str(bidder.pk): bidder for bidder in auction.bidders.filter(robot_seed=None)}
    choices = [
        ("", "Choose a role"),
        (Role.AUCTIONEER.value, "Auctioneer, with all your powers"),
        (Role.REGULATOR.value, "Regulator, who audits"),
        *((key, f"User of {bidder.name} ({bidder.status})") for key, bidder in bidders.items()),
    ]
    form = form_of(
        request,
        email=forms.EmailField(label="Email address"),
        role=forms.ChoiceField(label="Role", choices=choices, initial=request.GET.get("bidder")),
    )

    def act(answers: Answers) -> HttpResponse:
        bidder = bidders.get(answers["role"])
        role = Role.BIDDER if bidder else answers["role"]
        token = members.invite(membership.user, auction, answers["email"], role, bidder=bidder)
        return invitation_page(request, answers["email"], token)

    effect = "You get a link to pass on. It works once, and only for the account of this address."
    step = Step(title="Invite someone", button="Make the invitation", back=_people(auction), effects=[effect])
    return step.run(request, form, act)


@access.auctioneer
def withdraw_invitation(
    request: HttpRequest, auction: Auction, membership: Membership, invitation_id: UUID
) -> HttpResponse:
    invitation = get_object_or_404(auction.invitations, pk=invitation_id)

    def act(_: Answers) -> str:
        members.revoke_invitation(membership.user, invitation)
        return f"The invitation of {invitation.email} has been withdrawn."

    effect = f"The link made for {invitation.email} stops working."
    step = Step(title="Withdraw the invitation", back=_people(auction), effects=[effect], danger=True)
    return step.run(request, form_of(request), act)


@access.auctioneer
def remove(request: HttpRequest, auction: Auction, membership: Membership, membership_id: UUID) -> HttpResponse:
    leaving = get_object_or_404(auction.memberships, pk=membership_id)
    effects = [
        f"{leaving.user.name} ({leaving.user.email}) loses access to this auction at once.",
        "Their API tokens and the invitations that they sent stop working. What they have already done stands.",
    ]
    if leaving.bidder and not leaving.bidder.memberships.filter(revoked=False).exclude(pk=leaving.pk).exists():
        effects.append(f"{leaving.bidder.name} is left with no user, and cannot bid until you invite another.")

    def act(answers: Answers) -> str:
        members.revoke_membership(membership.user, leaving, **answers)
        return f"{leaving.user.name} has been removed."

    step = Step(title="Remove the user", back=_people(auction), effects=effects, check=lambda _: effects, danger=True)
    return step.run(request, reasoned(request), act)


def _people(auction: Auction) -> str:
    return reverse("console:people", args=[auction.pk])
