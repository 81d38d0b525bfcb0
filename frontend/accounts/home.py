from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from auction.models import Auction, Membership, Role, Stage
from frontend import access

_HOMES: dict[str, str] = {Role.BIDDER: "bidder:home", Role.AUCTIONEER: "console:home", Role.REGULATOR: "regulator:home"}


def home_of(membership: Membership) -> str:
    return reverse(_HOMES[membership.role], args=[membership.auction_id])


@access.public
def home(request: HttpRequest) -> HttpResponse:
    memberships: list[Membership] = []
    if request.user.is_authenticated:
        own = access.user_of(request).memberships.filter(revoked=False).select_related("auction", "bidder")
        memberships = list(own.defer("auction__award_text").order_by("-auction__created_at"))
    others = Auction.objects.exclude(pk__in=[membership.auction_id for membership in memberships]).defer("award_text")
    context = {
        "mine": [(membership, _HOMES[membership.role]) for membership in memberships],
        "registering": others.filter(stage=Stage.REGISTRATION),
        "others": others.exclude(stage=Stage.REGISTRATION).filter(mock=False),
    }
    return render(request, "accounts/home.html", context)
