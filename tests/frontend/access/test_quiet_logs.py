"""No bid, password or token reaches a log, even at its most talkative."""

import html
import logging
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from auction.models import Role
from auction.services import accounts, members
from deploy.logs import JsonFormatter
from frontend.accounts.invitations import invitation_url
from frontend.accounts.links import link_url
from tests.auctions import Table, two_categories
from tests.frontend.access.visiting import only_services_write
from tests.frontend.accounts.steps import NEW_PASSWORD, PASSWORD, choose_password, enrol, give_code, sign_in
from tests.frontend.sessions import client_for

AMOUNT = "7320002"


@pytest.mark.django_db(transaction=True)
def test_secrets_sent_through_the_pages_stay_out_of_the_logs(caplog, worker, settings):
    caplog.set_level(logging.DEBUG)
    table = Table.started(two_categories(), {"Bidder A": 4}, mock=False, password=PASSWORD)
    table.clock_round(**{"Bidder A": {"A": 1}})
    user, round_, client = table.users["Bidder A"], table.open(), Client(raise_request_exception=False)
    regulator = client_for(table.add_user(Role.REGULATOR))
    _, codes = enrol(user)
    link = accounts.mailed_link(user.email)
    invitation = members.invite(table.auctioneer, table.auction, "new@example.org", Role.REGULATOR)

    def post(name, data):
        return client.post(reverse(f"bidder:{name}", args=[table.auction.pk, round_.pk]), data)

    merge = {"mode": "merge", "revision": 0}
    with only_services_write():
        sign_in(client, email=user.email, password=f"{PASSWORD}!")
        choose_password(client, link_url(link))
        give_code(client, f"{codes[0]}!")
        give_code(client, codes[0])
        client.get(link_url(link))
        client.post(invitation_url(invitation))
        post("upload", {"file": SimpleUploadedFile("bids.csv", f"A,B,amount\n9,0,{AMOUNT}.5".encode()), **merge})
        post("upload", {"file": SimpleUploadedFile("bids.csv", f"A,B,amount\n1,0,{AMOUNT}".encode()), **merge})
        page = post("list", {"check": "yes", "revision": 1})
        checked = html.unescape(re.search(r'name="checked" value="(.*?)"', page.text)[1])
        assert post("confirm", {"checked": checked + AMOUNT}).status_code == 400
        assert post("confirm", {"checked": checked}).status_code == 302
        table.close()
        assert table.solved().data["total_bid"] == int(AMOUNT)
        made = regulator.post(reverse("regulator:tokens", args=[table.auction.pk]), {"name": "Audit", "days": 1})
        token = re.search(r"bandclock_[\w-]{40,}", made.text)[0]
        bids = reverse("api:bids", args=[table.auction.pk])
        assert AMOUNT in client.get(bids, headers={"Authorization": f"Bearer {token}"}).text
        assert client.get(bids, {"token": token}, headers={"Authorization": f"Bearer {token}!"}).status_code == 401

    web = "\n".join(map(JsonFormatter().format, caplog.records))
    workers = (settings.BANDCLOCK_DATA_DIR / "logs" / "bandclock-worker.log").read_text()
    assert "/confirm/" in web
    secrets = (AMOUNT, f"{int(AMOUNT):,}", PASSWORD, NEW_PASSWORD, codes[0], link[-30:], invitation, token, checked)
    assert [secret for secret in secrets if secret in web + workers] == []
