"""Reading options, licences and what each bidder owes."""

from dataclasses import dataclass

from assignment.models import Licence, Offer
from assignment.rules import options_from
from auction.models import Auction, Bidder
from auction.services.deposits import deposits_by_bidder
from bidding.models import Outcome
from bidding.rules.content import holdings_in
from wdp_core.assignment import Option
from wdp_core.spectrum import Money, Vector


def holdings(auction: Auction) -> dict[str, Vector]:
    """Each winner's package, by name."""
    return holdings_in(auction.award, auction.outcomes.get(kind=Outcome.Kind.PRINCIPAL, void=False).data)


def options_of(bidder: Bidder) -> dict[str, tuple[Option, ...]]:
    """By band. Empty for a loser, and until the options have been listed."""
    offer = Offer.objects.filter(bidder=bidder, outcome__void=False).first()
    return options_from(offer.options) if offer else {}


@dataclass(frozen=True)
class Settlement:
    bidder: Bidder
    licence: Licence | None
    deposit: Money

    @property
    def price(self) -> Money:
        return self.licence.price if self.licence else 0

    @property
    def to_pay(self) -> Money:
        return max(0, self.price - self.deposit)

    @property
    def to_refund(self) -> Money:
        return max(0, self.deposit - self.price)


def settlements(auction: Auction) -> list[Settlement]:
    """Every applicant's balance, by name. Payments and refunds entered in the ledger bring it to zero."""
    licences = {licence.bidder_id: licence for licence in Licence.objects.filter(bidder__auction=auction)}
    deposits = deposits_by_bidder(auction)
    return [Settlement(bidder, licences.get(bidder.pk), deposits[bidder.pk]) for bidder in auction.bidders.all()]
