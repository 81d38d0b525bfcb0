from django.db import models

from auction.models.auctions import Auction
from auction.models.base import Keyed
from auction.models.people import Bidder
from auction.models.users import User


class Announcement(Keyed):
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="announcements")
    text = models.TextField()
    public = models.BooleanField(help_text="Shown to the public as well as to bidders.")
    at = models.DateTimeField()

    class Meta:
        ordering = ["-at"]


class Message(Keyed):
    """One message in the private thread between a bidder and the auctioneer."""

    bidder = models.ForeignKey(Bidder, models.PROTECT, related_name="messages")
    sender = models.ForeignKey(User, models.PROTECT, related_name="+")
    from_auctioneer = models.BooleanField()
    text = models.TextField()
    at = models.DateTimeField()

    class Meta:
        ordering = ["at"]
