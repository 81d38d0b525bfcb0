import contextlib
import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest
from django.db import connection, transaction

from tests.auctions import Table, two_categories
from tests.faults.traps import waiting_for_locks
from tests.servers import wait_for
from tests.visitors import Visitor

_PAGE_THREADS = 4


@pytest.mark.django_db(transaction=True)
def test_a_bid_is_confirmed_while_every_thread_for_pages_is_stuck(stack):
    table = Table.started(two_categories(), {"X": 4, "Y": 4})
    table.open()
    visitor, site = Visitor(stack.url, table.users["X"], table.auction), urlsplit(stack.url)
    form = visitor.check({"A": 1})
    with ThreadPoolExecutor(16) as browsers, contextlib.ExitStack() as silent, transaction.atomic():
        for _ in range(16):
            silent.enter_context(socket.create_connection((site.hostname, site.port)))
        with connection.cursor() as cursor:
            cursor.execute("LOCK TABLE auction_announcement")  # every page reads it, and no bid does
        pages = [browsers.submit(visitor.get, visitor.home) for _ in range(2 * _PAGE_THREADS)]
        wait_for(lambda: waiting_for_locks() == _PAGE_THREADS, seconds=15)
        receipt = visitor.confirm(form)
        assert not any(page.done() for page in pages)
    assert str(table.round.bids.get().pk) == receipt
    assert {page.result().status_code for page in pages} == {200}
