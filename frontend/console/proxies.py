"""A bid entered for a bidder whose systems failed, and the second official's decision on it."""

from collections.abc import Callable
from dataclasses import replace
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from assignment.queries import options_of
from assignment.rules import assignment_content
from auction.errors import Refusal
from auction.models import Auction, Bidder, Membership, Role
from auction.sheets import read_bids
from bidding.models import ProxyBid, Round, RoundKind
from bidding.rules.caps import PackageBid
from bidding.rules.content import clock_content, supplementary_content
from bidding.services import proxies
from frontend import access
from frontend.bidder.catalogue import Market
from frontend.bidder.option_form import OptionBidForm
from frontend.bidder.package_form import PackageForm
from frontend.bidder.screens import posted
from frontend.bidder.shown_bids import show_bid
from frontend.console._fields import form_of, reason_field, reasoned
from frontend.console._steps import Answers, Step
from frontend.forms import Form
from frontend.public._bids import is_unsealed
from wdp_core.canonical import Json


@access.auctioneer
def enter(
    request: HttpRequest, auction: Auction, membership: Membership, round_id: UUID, bidder_id: UUID
) -> HttpResponse:
    round_ = get_object_or_404(auction.rounds, pk=round_id)
    bidder = get_object_or_404(auction.bidders, pk=bidder_id)
    form, content = _form(request, auction, round_, bidder)
    browsing = isinstance(form, OptionBidForm) and form.browsing
    form.fields["reason"] = reason_field(required=not browsing)
    effects = [
        "The bid is checked by the same rules as the bidder's own, and a refusal is worded as the bidder would see it.",
        "It counts only if a second official approves it before the bidder's deadline. Pause the round to gain time.",
    ]
    if round_.kind == RoundKind.CLOCK and (seat := round_.seats.filter(bidder=bidder).first()):
        effects.append(f"The bidder's eligibility in this round is {seat.eligibility:,}.")
    if auction.memberships.filter(role=Role.AUCTIONEER, revoked=False).count() < 2:
        effects.append("This auction has no second official yet. Invite one under People.")

    def act(answers: Answers) -> HttpResponse:
        proxy = proxies.enter_proxy_bid(membership.user, round_, bidder, content(), reason=answers["reason"])
        messages.success(request, "The bid waits for a second official. It does not count yet.")
        return redirect("console:proxy", auction.pk, proxy.pk)

    step = Step(
        title=f"Enter a bid for {bidder.name}",
        caption=str(round_),
        button="Send for approval",
        back=reverse("console:home", args=[auction.pk]),
        effects=effects,
        basis=round_.prices,
        template="console/steps/enter_bid.html",
        context={"round": round_},
    )
    return step.run(request, form, act, hold=browsing)


@access.auctioneer
def decide(request: HttpRequest, auction: Auction, membership: Membership, proxy_id: UUID) -> HttpResponse:
    """Once decided, the bid is as sealed as any other."""
    proxy, step = _proxy_step(auction, proxy_id)
    pending = proxy.state == ProxyBid.State.PENDING
    visible = pending or is_unsealed(auction, proxy.round)

    def act(answers: Answers) -> str:
        proxies.approve_proxy_bid(membership.user, proxy, **answers)
        return f"The bid of {proxy.bidder.name} is confirmed, and the bidder has its receipt."

    context = {
        "proxy": proxy,
        "pending": pending,
        "shown": show_bid(auction.award, proxy.round, proxy.content) if visible else None,
    }
    step = replace(step, template="console/proxy.html", context=context)
    return step.run(request, reasoned(request, "It matches the bidder's instruction"), act)


@access.auctioneer
def decline(request: HttpRequest, auction: Auction, membership: Membership, proxy_id: UUID) -> HttpResponse:
    proxy, step = _proxy_step(auction, proxy_id)

    def act(answers: Answers) -> str:
        proxies.decline_proxy_bid(membership.user, proxy, **answers)
        return f"The bid entered for {proxy.bidder.name} has been declined."

    effect = f"The bid entered for {proxy.bidder.name} is not made. Another can be entered while the round lasts."
    return replace(step, title="Decline the bid", effects=[effect], danger=True).run(request, reasoned(request), act)


def _proxy_step(auction: Auction, proxy_id: UUID) -> tuple[ProxyBid, Step]:
    entered = ProxyBid.objects.filter(round__auction=auction).select_related("round", "bidder", "entered_by")
    proxy = get_object_or_404(entered, pk=proxy_id)
    back = reverse("console:home", args=[auction.pk])
    return proxy, Step(title=f"A bid entered for {proxy.bidder.name}", caption=str(proxy.round), back=back)


def _form(request: HttpRequest, auction: Auction, round_: Round, bidder: Bidder) -> tuple[Form, Callable[[], Json]]:
    """The form for this kind of round, and how to get the bid from it once it is valid."""
    award = auction.award
    if round_.kind == RoundKind.CLOCK:
        market = Market(round_.number, round_.price_vector)
        lots = PackageForm(award, posted(request), market=market, bidder=bidder.name)
        return lots, lambda: clock_content(award, round_.price_vector, lots.package)
    if round_.kind == RoundKind.ASSIGNMENT:
        amounts = OptionBidForm(award, options_of(bidder), posted(request))
        return amounts, lambda: assignment_content(amounts.bids)
    example = ",".join(["amount", *award.spectrum.ids[:3]]) + ("…" if award.spectrum.ids[3:] else "")
    form = form_of(
        request,
        file=forms.FileField(label="The bidder's list, as CSV or Excel", required=False),
        rows=forms.CharField(
            label="Or type or paste the list",
            required=False,
            strip=False,
            help_text=f"A line of headings ({example}), then a line for each package.",
            widget=forms.Textarea(attrs={"rows": 8, "class": "mono"}),
        ),
        empty=forms.BooleanField(label="The bidder makes no supplementary bids", required=False),
    )
    return form, lambda: supplementary_content(award, _list(form.cleaned_data, auction, bidder))


def _list(answers: Answers, auction: Auction, bidder: Bidder) -> list[PackageBid]:
    upload, typed = answers["file"], answers["rows"]
    if bool(upload) + bool(typed.strip()) + answers["empty"] != 1:
        raise Refusal("Do just one: upload a file, type the list, or say that there are no bids.", field="file")
    if answers["empty"]:
        return []
    data, source = (upload.read(), upload.name) if upload else (typed.encode("utf-8-sig"), "The list")
    return [PackageBid(row.package, row.amount) for row in read_bids(data, source, auction.award, bidder=bidder.name)]
