"""Records that the services and a real worker wrote."""

import pytest

from frontend.verifier._shapes import KINDS
from tests.frontend.verifier.database import assert_verifies
from tests.frontend.verifier.eventful import eventful_auction

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("worker")]


def test_an_auction_with_every_kind_of_entry_verifies_and_its_log_gives_the_database():
    auction = eventful_auction().auction
    assert set(auction.log.values_list("kind", flat=True)) == set(KINDS)
    receipts = [bid.receipt for round_ in auction.rounds.all() for bid in round_.bids.all()]
    heads = [head.signed for head in auction.heads.all()]
    report = assert_verifies(auction, independent=True, public_key=auction.public_key, receipts=receipts, heads=heads)
    assert report.finished
    assert {check.status for check in report.checks} == {"passed"}
