from django.db import models

from assignment.rules import option_from
from auction.models import Bidder
from auction.models.base import Keyed
from bidding.models import Outcome
from wdp_core.spectrum import Money, Run


class Offer(Keyed):
    """One winner's options under a principal outcome."""

    outcome = models.ForeignKey(Outcome, models.PROTECT, related_name="offers")
    bidder = models.ForeignKey(Bidder, models.PROTECT, related_name="offers")
    options = models.JSONField(help_text="By band.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["outcome", "bidder"], name="one_offer")]


class Licence(Keyed):
    """Made when the final outcome is approved, and never changed."""

    bidder = models.OneToOneField(Bidder, models.PROTECT, related_name="licence")
    package = models.JSONField()
    bands = models.JSONField(help_text="For each band, its runs and its additional price.")
    base_price = models.BigIntegerField()
    additional_price = models.BigIntegerField()

    @property
    def price(self) -> Money:
        return self.base_price + self.additional_price

    @property
    def runs(self) -> tuple[Run, ...]:
        return option_from(run for band in self.bands for run in band["runs"])
