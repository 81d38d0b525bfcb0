"""Announcements to all, and private messages between a bidder and the auctioneer."""

from auction.models import Announcement, Auction, Bidder, Message, Role
from auction.rules.text import clean_text
from auction.services.acts import Actor, acting
from wdp_core.canonical import digest

_LONGEST = 10_000


def announce(actor: Actor, auction: Auction, text: str, *, public: bool = False) -> Announcement:
    with acting(actor, auction.pk, Role.AUCTIONEER) as act:
        text = clean_text(text, "text", limit=_LONGEST, lines=True)
        announcement = Announcement.objects.create(auction=act.auction, text=text, public=public, at=act.now)
        act.log("announcement.made", announcement=str(announcement.pk), text=text, public=public)
        return announcement


def send_message(actor: Actor, bidder: Bidder, text: str) -> Message:
    """The record may be published, so it holds the message's digest, salted by a key that only the two sides see."""
    with acting(actor, bidder.auction_id, Role.AUCTIONEER, Role.BIDDER) as act:
        message = Message.objects.create(
            bidder=act.bidder(bidder),
            sender=act.user,
            from_auctioneer=act.role == Role.AUCTIONEER,
            text=clean_text(text, "text", limit=_LONGEST, lines=True),
            at=act.now,
        )
        act.log("message.sent", bidder=str(bidder.pk), digest=digest([str(message.pk), message.text]))
        return message
