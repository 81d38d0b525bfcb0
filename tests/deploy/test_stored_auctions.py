"""What earlier releases stored must still migrate, open and verify. Their keys guard nothing but these robots' bids."""

import json

import pytest
from django.db import connection
from django.urls import reverse
from psycopg.conninfo import make_conninfo

from auction.models import Auction, Role, Stage
from auction.services.secrets import secrets_of
from frontend.accounts.home import home_of
from frontend.record import export_record
from frontend.verifier import verify_record
from tests.deploy.commands import succeeds
from tests.deploy.store_auction import STORED
from tests.frontend.sessions import client_for
from tests.frontend.verifier.database import assert_verifies
from tests.servers import connected_to

RELEASES = ["0.1"]


@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_record_verifies(release):
    report = verify_record((STORED / f"{release}.record.json").read_bytes())
    assert (report.ok, report.finished) == (True, True)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_database_migrates_opens_and_verifies(release, tmp_path, settings):
    name = f"stored-{release}"
    with connection.cursor() as cursor:
        cursor.execute(f'CREATE DATABASE "{name}"')
    url = make_conninfo(settings.BANDCLOCK_DATABASE_URL, dbname=name)
    succeeds("restore", STORED / f"{release}.backup.zip", DATABASE_URL=url, BANDCLOCK_DATA_DIR=tmp_path)
    settings.BANDCLOCK_MASTER_KEY = (tmp_path / "master.key").read_text().strip()

    with connected_to(NAME=name):
        auction = Auction.objects.get(stage=Stage.COMPLETE)
        assert secrets_of(auction).seed == auction.revealed_seed
        assert json.loads(export_record(auction)) == json.loads((STORED / f"{release}.record.json").read_bytes())
        assert_verifies(auction)

        official = auction.memberships.get(role=Role.AUCTIONEER)
        assert client_for(official.user).get(home_of(official)).status_code == 200
        winner = auction.memberships.filter(bidder__licence__isnull=False).first()
        results = client_for(winner.user).get(reverse("bidder:results", args=[auction.pk]))
        assert f"{winner.bidder.licence.price:,}" in results.text
