"""The application, the organisation's users, and its money on deposit."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from auction.errors import Refusal
from auction.models import Auction, Membership, Role, Stage
from auction.rules.registration import initial_eligibility
from auction.services import members, registration
from frontend import access
from frontend.accounts.home import home_of
from frontend.accounts.invitations import invitation_url
from frontend.bidder.screens import posted, show
from frontend.bidder.standing import Standing, standing_of
from frontend.forms import Form


class _AssociatesForm(Form):
    associates = forms.CharField(
        label="Associates",
        help_text="Companies or people that control your organisation, that it controls, or with which it shares "
        "information about this auction. One on each line. The auctioneer checks them for overlaps.",
        required=False,
        widget=forms.Textarea(attrs={"rows": 5}),
    )

    @property
    def names(self) -> list[str]:
        return str(self.cleaned_data["associates"]).splitlines()


class _ApplicationForm(_AssociatesForm):
    organisation = forms.CharField(label="Name of your organisation", help_text="As it should appear on a licence.")
    field_order = ["organisation"]


class _WithdrawalForm(Form):
    reason = forms.CharField(label="Reason", widget=forms.Textarea(attrs={"rows": 3}))


class _InvitationForm(Form):
    email = forms.EmailField(label="Your colleague's email address")


@access.signed_in
def apply(request: HttpRequest, auction: Auction) -> HttpResponse:
    user = access.user_of(request)
    if membership := user.memberships.filter(auction=auction, revoked=False).first():
        return redirect(home_of(membership))
    form = _ApplicationForm(posted(request))
    if form.is_valid():
        with form.refusals():
            registration.apply(user, auction, form.cleaned_data["organisation"], associates=form.names)
            messages.success(request, "Your application has been sent to the auctioneer.")
            return redirect("bidder:home", auction.pk)
    return render(request, "bidder/apply.html", {"form": form})


@access.bidder
def overview(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    return screen(request, standing_of(membership))


def screen(request: HttpRequest, standing: Standing) -> HttpResponse:
    bidder, registering = standing.bidder, standing.auction.stage == Stage.REGISTRATION
    deposits = list(bidder.deposits.all())
    held = sum(deposit.amount for deposit in deposits)
    return show(
        request,
        standing,
        "organisation",
        bidder=bidder,
        may_change=registering and bidder.status in registration.IN_THE_RUNNING,
        deposits=deposits,
        held=held,
        points=initial_eligibility(standing.auction.award.rules, held) if registering else bidder.initial_eligibility,
        calls=bidder.deposit_calls.all(),
        colleagues=bidder.memberships.filter(revoked=False).select_related("user").order_by("user__name"),
        invitations=bidder.invitations.filter(accepted_at=None, revoked=False, expires_at__gt=timezone.now()),
    )


@access.bidder
def amend(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    standing = standing_of(membership)
    form = _AssociatesForm(posted(request), initial={"associates": "\n".join(standing.bidder.associates)})
    if form.is_valid():
        with form.refusals():
            if form.names != standing.bidder.associates:
                registration.amend_associates(membership.user, standing.bidder, form.names)
                messages.success(request, "Your associates have been changed, and the auctioneer will review them.")
            return redirect("bidder:organisation", auction.pk)
    return show(request, standing, "amend", form=form)


@access.bidder
def withdraw(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    standing, form = standing_of(membership), _WithdrawalForm(posted(request))
    if form.is_valid():
        with form.refusals():
            registration.withdraw(membership.user, standing.bidder, reason=form.cleaned_data["reason"])
            return redirect("bidder:organisation", auction.pk)
    return show(request, standing, "withdraw", form=form)


@access.bidder
def invite(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    standing, form, link = standing_of(membership), _InvitationForm(posted(request)), None
    if form.is_valid():
        with form.refusals():
            email = form.cleaned_data["email"]
            link = invitation_url(members.invite(membership.user, auction, email, Role.BIDDER, bidder=standing.bidder))
    return show(request, standing, "invite", form=form, link=link, life=members.INVITATION_LIFE)


@access.bidder
def revoke(request: HttpRequest, auction: Auction, membership: Membership, invitation_id: UUID) -> HttpResponse:
    invitation = get_object_or_404(access.bidder_of(membership).invitations, pk=invitation_id)
    if request.method == "POST":
        try:
            members.revoke_invitation(membership.user, invitation)
            messages.success(request, f"The invitation to {invitation.email} has been withdrawn.")
        except Refusal as refusal:
            messages.error(request, str(refusal))
    return redirect("bidder:organisation", auction.pk)
