"""Which signed heads bidders and the public are shown."""

from django.db.models import QuerySet

from auction.models import Auction, Head

LEDGER_HEAD = "Ledger updated"


def open_heads(auction: Auction) -> QuerySet[Head]:
    """Oldest first. Those signed for payments and refunds would time and count rivals', so they await publication."""
    return auction.heads.all() if auction.published_at else auction.heads.exclude(label=LEDGER_HEAD)
