import json

from django.db import models

from auction.models.auctions import Auction
from auction.rules.signatures import head_statement
from wdp_core.canonical import Json


class LogEntry(models.Model):
    """One link of an auction's hash chain. `body` is the exact text that was hashed."""

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="log", db_index=False)
    seq = models.PositiveIntegerField()
    kind = models.CharField(max_length=40)
    body = models.TextField()
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["seq"]
        constraints = [models.UniqueConstraint(fields=["auction", "seq"], name="one_chain")]

    @property
    def content(self) -> Json:
        content: Json = json.loads(self.body)
        return content


class Head(models.Model):
    """The chain's hash at a moment when no round was open, signed. `seq` is not for bidders or the public."""

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="heads")
    seq = models.PositiveIntegerField()
    label = models.CharField(max_length=100)
    hash = models.CharField(max_length=64)
    signature = models.CharField(max_length=128)

    class Meta:
        ordering = ["seq"]

    @property
    def signed(self) -> Json:
        """The head as everyone may see it."""
        return head_statement(str(self.auction_id), self.label, self.hash) | {"signature": self.signature}
