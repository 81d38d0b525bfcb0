"""A gunicorn worker in which a confirmation never queues behind pages.

A bid is timed when it reaches the database. In one queue with every page and poll, a bid sent in time could wait
past the deadline, so confirmations have threads of their own.
"""

import re
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from selectors import EVENT_READ
from typing import Any

from gunicorn.workers.gthread import ThreadWorker

_CONFIRMATION = re.compile(rb"POST /auctions/[^/ ]+/bid/rounds/[^/ ]+/confirm/ ")
_BID_THREADS = 8


class BidsFirstWorker(ThreadWorker):  # type: ignore[misc]
    def init_process(self) -> None:
        self._bids = ThreadPoolExecutor(_BID_THREADS, thread_name_prefix="bid")
        # After each query, a bid that holds the auction's lock waits this long for a thread that is drawing a page.
        sys.setswitchinterval(0.0005)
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
        pool = self._bids if _CONFIRMATION.match(start) else self.tpool
        handled = pool.submit(self.handle, conn)
        handled.add_done_callback(partial(self.method_queue.defer, self.finish_request, conn))

    def _await_first_request(self, conn: Any) -> None:
        """Its lane is not known yet. Nor does a connection that a browser opens in advance take up a thread."""
        conn.timeout = time.monotonic() + self.cfg.keepalive
        self.pending_conns.append(conn)
        self.poller.register(conn.sock, EVENT_READ, partial(self.on_pending_socket_readable, conn))
