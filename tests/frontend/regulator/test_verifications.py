"""The verification that a regulator's page hands to a worker."""

import pytest
from django.db import connection
from django.db.models.functions import Now

from auction.errors import WrongTime
from auction.models import Role, Verification
from auction.services import verifications
from auction.services.verifications import request_verification, resend_verifications, run_verification
from bidding.services.powers import void_round
from frontend.tasks import verify
from tests.auctions import HOUR, Table, two_categories
from tests.frontend.sessions import client_for
from tests.servers import wait_for
from wdp_core.errors import Cancelled, TooLarge

pytestmark = pytest.mark.django_db


@pytest.fixture
def table():
    table = Table.started(two_categories(), {"X": 4, "Y": 4})
    table.clock_round(X={"A": 1}, Y={"A": 1})
    return table


@pytest.fixture
def membership(table):
    return table.add_user(Role.REGULATOR).memberships.get()


@pytest.fixture
def verification(table, membership):
    return request_verification(membership, table.auction.heads.last(), independent=False)


def state_of(verification):
    verification.refresh_from_db()
    return verification.state


def test_the_request_only_queues_it_and_one_at_a_time(table, membership):
    client, home = client_for(membership.user), f"/auctions/{table.auction.pk}/audit/"
    assert b"Waiting for a worker" in client.post(home, {"independent": "on"}, follow=True).content
    assert list(Verification.objects.values_list("state", "independent")) == [("queued", True)]
    assert b"has not finished yet" in client.post(home).content
    with pytest.raises(WrongTime):
        request_verification(membership, table.auction.heads.last(), independent=False)


def test_it_waits_for_a_solve_and_outlives_the_voiding_of_that_solve(table, verification):
    table.supplementary_round()
    verify(str(verification.pk))
    assert state_of(verification) == "queued"
    void_round(table.auctioneer, table.round, reason="A fault")
    verify(str(verification.pk))
    assert state_of(verification) == "done"
    assert (verification.report["ok"], verification.report["head"]) == (True, verification.head.hash)


def test_it_gives_way_to_a_solve_that_comes_later(verification, monkeypatch):
    def slow(_, cancelled):
        monkeypatch.setattr(verifications, "_solving", lambda: True)
        wait_for(cancelled)
        raise Cancelled

    monkeypatch.setattr(verifications, "_LOOK_EVERY", 0.01)
    run_verification(str(verification.pk), slow)
    assert state_of(verification) == "queued"


def test_one_that_cannot_be_solved_or_whose_worker_died_says_so(verification):
    def too_large(*_):
        raise TooLarge("Past the budget.")

    run_verification(str(verification.pk), too_large)
    assert (state_of(verification), verification.error) == ("stopped", "Past the budget.")
    Verification.objects.update(state="running")
    verify(str(verification.pk))
    assert (state_of(verification), verification.error) == ("stopped", "The worker stopped before it finished.")


def test_a_log_changed_in_the_database_fails_on_the_page(table, membership, verification):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
    forged = table.auction.log.filter(kind="bid.confirmed").first()
    forged.body = forged.body.replace('"amount":100', '"amount":101')
    forged.save()
    verify(str(verification.pk))
    page = client_for(membership.user).get(f"/auctions/{table.auction.pk}/audit/verifications/{verification.pk}/")
    assert f"NOT VERIFIED. The first wrong entry is number {forged.seq}." in page.content.decode()


@pytest.mark.django_db(transaction=True)
def test_one_that_the_queue_lost_is_sent_again(worker, table, membership):
    head = table.auction.heads.last()
    lost = membership.verifications.create(head=head, independent=True, created_at=Now(), sent_at=Now() - HOUR)
    resend_verifications()
    wait_for(lambda: state_of(lost) == "done")
    assert lost.report["ok"]
