"""The assignment round: amounts for a winner's options, and the check."""

from django.http import HttpRequest, HttpResponse

from assignment.queries import options_of
from assignment.rules import assignment_content, option_bids
from assignment.services.bids import check_assignment_bids
from bidding.models import Round, RoundKind
from frontend.bidder import cautions, confirming
from frontend.bidder.option_form import OptionBidForm
from frontend.bidder.results import winning_of
from frontend.bidder.screens import preparing, show
from frontend.bidder.standing import Standing


def screen(request: HttpRequest, standing: Standing, round_: Round, form: OptionBidForm | None = None) -> HttpResponse:
    form = form or OptionBidForm(standing.auction.award, options_of(standing.bidder))
    return show(request, standing, "options", form=form, won=winning_of(standing))


@preparing(RoundKind.ASSIGNMENT)
def bid(request: HttpRequest, standing: Standing, round_: Round) -> HttpResponse:
    award, options = standing.auction.award, options_of(standing.bidder)
    if checked := confirming.returned(request, standing, round_):
        return screen(request, standing, round_, OptionBidForm(award, options, start=option_bids(checked)))
    form = OptionBidForm(award, options, request.POST)
    if form.is_valid() and not form.browsing:
        with form.refusals():
            check_assignment_bids(standing.bidder, round_, form.bids)
            won = winning_of(standing)
            warnings = cautions.of_option_bids(award, form.bids, won.base.price if won else 0)
            return confirming.ask(request, standing, round_, assignment_content(form.bids), warnings)
    return screen(request, standing, round_, form)
