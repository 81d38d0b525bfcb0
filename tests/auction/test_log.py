import hashlib

import pytest
from cryptography.fernet import Fernet
from django.core.exceptions import ImproperlyConfigured
from django.db import IntegrityError, connection, transaction

from auction.models import Role
from auction.rules.signatures import GENESIS, is_signed
from auction.services.acts import acting
from auction.services.notices import send_message
from auction.services.secrets import secrets_of
from tests.auctions import Table, two_categories

pytestmark = pytest.mark.django_db


@pytest.fixture
def table():
    return Table.started(two_categories(), {"X": 4, "Y": 4})


def verifies(table, signed):
    statement = {key: value for key, value in signed.items() if key != "signature"}
    return is_signed(table.auction.public_key, statement, signed["signature"])


def test_each_entry_names_the_hash_of_the_one_before(table):
    previous = GENESIS
    for seq, entry in enumerate(table.auction.log.all(), 1):
        assert (entry.content["seq"], entry.content["previous"]) == (seq, previous)
        previous = hashlib.sha256(entry.body.encode()).hexdigest()
    assert table.auction.heads.last().hash == previous


@pytest.mark.parametrize(
    "name", ["auction_logentry", "auction_head", "auction_deposit", "bidding_bid", "assignment_licence"]
)
@pytest.mark.parametrize("sql", ["UPDATE {} SET id = id", "DELETE FROM {}", "TRUNCATE {} CASCADE"])
def test_postgresql_refuses_to_rewrite_the_record(name, sql):
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql.format(name))


def test_a_change_and_its_entry_fall_together(table):
    entries = table.auction.log.count()
    with pytest.raises(ZeroDivisionError), acting(table.auctioneer, table.auction.pk, Role.AUCTIONEER) as act:
        act.auction.announcements.create(text="Half done", public=False, at=act.now)
        act.log("announcement.made")
        raise ZeroDivisionError
    assert (table.auction.log.count(), table.auction.announcements.count()) == (entries, 0)


def test_receipts_and_heads_are_signed_and_count_nothing(table):
    table.open()
    table.bid("Y", {"A": 2})
    receipt = table.bid("X", {"A": 1}).receipt
    table.close()
    head = table.auction.heads.last().signed
    assert verifies(table, receipt) and verifies(table, head)
    assert not verifies(table, receipt | {"bid": receipt["bid"] | {"content": {"package": {"A": 2}, "amount": 200}}})
    assert table.auction.log.get(hash=receipt["hash"]).content["data"] == receipt["bid"]
    assert head.keys() == {"type", "version", "auction", "label", "hash", "signature"}
    assert receipt.keys() == {"type", "version", "auction", "bid", "hash", "signature"}
    salts = [entry.content["salt"] for entry in table.auction.log.all()]
    assert len(set(salts)) == len(salts)


def test_a_private_message_is_logged_without_its_words(table):
    send_message(table.users["X"], table.bidders["X"], "Our line is down")
    assert table.auction.log.last().kind == "message.sent"
    assert not table.auction.log.filter(body__contains="line is down").exists()


def test_the_database_alone_reveals_no_secret(table, settings):
    seed = secrets_of(table.auction).seed
    assert seed not in table.auction.sealed_secrets
    assert not table.auction.log.filter(body__contains=seed).exists()
    settings.BANDCLOCK_MASTER_KEY = Fernet.generate_key()
    with pytest.raises(ImproperlyConfigured, match="Restore the keys"):
        secrets_of(table.auction)
