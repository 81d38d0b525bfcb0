"""A gunicorn worker in which a confirmation never queues behind pages.

A bid is timed when it reaches the database. In one queue with every page and poll, a bid sent in time could wait
past the deadline, so confirmations have threads of their own, and pages give way to them. Receipts come second.
"""

import re
import select
import socket
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from selectors import EVENT_READ
from typing import Any

from gunicorn.workers.gthread import ThreadWorker

_CONFIRMATION = re.compile(rb"POST /auctions/[^/ ]+/bid/rounds/[^/ ]+/confirm/ ")
_RECEIPT = re.compile(rb"GET /auctions/[^/ ]+/bid/receipts/[^/ ]+/ ")
_BID_THREADS = 8
# The longest that a page holds back, so that bids which are stuck cannot stop the site.
_GIVE_WAY_SECONDS = 0.25


class BidsFirstWorker(ThreadWorker):  # type: ignore[misc]
    def init_process(self) -> None:
        self._bids = ThreadPoolExecutor(_BID_THREADS, thread_name_prefix="bid")
        self._receipts = ThreadPoolExecutor(1, thread_name_prefix="receipt")
        self._bids_in_hand = 0
        self._no_bids = threading.Event()
        self._no_bids.set()
        super().init_process()

    def enqueue_req(self, conn: Any) -> None:
        try:
            start = conn.sock.recv(200, socket.MSG_PEEK | socket.MSG_DONTWAIT)
        except BlockingIOError:
            if not (conn.initialized or conn.data_ready):
                self._await_first_request(conn)
                return
            start = b""
        except OSError:
            start = b""  # whichever thread takes the connection meets the same error
        if _CONFIRMATION.match(start):
            self._bids_in_hand += 1
            self._no_bids.clear()
            handled, finish = self._bids.submit(self.handle, conn), self._finish_bid
        elif _RECEIPT.match(start):
            handled, finish = self._receipts.submit(self.handle, conn), self.finish_request
        else:
            handled, finish = self.tpool.submit(self._handle_page, conn, start), self.finish_request
        # Gunicorn runs this on its main thread, which is also the one that counts.
        handled.add_done_callback(partial(self.method_queue.defer, finish, conn))

    def _handle_page(self, conn: Any, start: bytes) -> Any:
        # Under overload, polls that have been given up would pile up until no bidder could connect.
        if start.startswith(b"GET ") and _has_hung_up(conn.sock):
            return False
        self._no_bids.wait(_GIVE_WAY_SECONDS)
        return self.handle(conn)

    def _finish_bid(self, conn: Any, handled: Future[Any]) -> None:
        self._bids_in_hand -= 1
        if not self._bids_in_hand:
            self._no_bids.set()
        self.finish_request(conn, handled)

    def _await_first_request(self, conn: Any) -> None:
        """Its lane is not known yet. Nor does a connection that a browser opens in advance take up a thread."""
        conn.timeout = time.monotonic() + self.cfg.keepalive
        self.pending_conns.append(conn)
        self.poller.register(conn.sock, EVENT_READ, partial(self.on_pending_socket_readable, conn))


def _has_hung_up(client: socket.socket) -> bool:
    watch = select.poll()
    watch.register(client, getattr(select, "POLLRDHUP", select.POLLHUP))
    return bool(watch.poll(0))
