"""Every bidder confirms in the last five seconds of a round of the 36-category award, with three pages open.

    python -m tests.benchmarks.load [--bidders 100]

It starts its own site on loopback, with production settings and commits that wait for the disk, and stops by itself.
The pages behave as a browser's do: each asks for its state every two seconds and loads again when that changes.
"""

import argparse
import asyncio
import contextlib
import json
import math
import os
import random
import re
import resource
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlencode

from deploy.servers import roles
from deploy.servers.supervisor import Supervisor
from deploy.startup import interrupt_on_termination, migrate, start_missing_servers
from tests.servers import free_port, wait_for_pulses

POLL_SECONDS = 2
POLL_PATIENCE = 8
LEAD_SECONDS = 12
# The first and the last confirmation leave this long before the deadline.
RUSH = (5, 0.2)
GIVE_UP_SECONDS = 120


@dataclass
class Figures:
    confirmed: list[float] = field(default_factory=list)
    receipt_shown: list[float] = field(default_factory=list)
    polls: list[float] = field(default_factory=list)
    result_shown: list[float] = field(default_factory=list)
    receipts: set[str] = field(default_factory=set)
    failed_polls: int = 0


class Tab:
    """One kept-alive connection. The load shares its cores with the site, so the client is as light as can be."""

    def __init__(self, port, visitor):
        self.port, self.visitor, self.streams = port, visitor, None
        cookies = "; ".join(f"{name}={value}" for name, value in visitor.cookies.items())
        headers = {"Host": f"127.0.0.1:{port}", "Cookie": cookies, **visitor.headers}
        self.headers = "".join(f"{name}: {value}\r\n" for name, value in headers.items())

    async def ask(self, path, fields=None):
        """The status, the head and the body."""
        body = urlencode(fields or {})
        form = f"Content-Type: application/x-www-form-urlencoded\r\nContent-Length: {len(body)}\r\n" if fields else ""
        reader, writer = self.streams or await asyncio.open_connection("127.0.0.1", self.port)
        self.streams = None
        try:
            writer.write(f"{'POST' if fields else 'GET'} {path} HTTP/1.1\r\n{self.headers}{form}\r\n{body}".encode())
            head = (await reader.readuntil(b"\r\n\r\n")).decode()
            content = await reader.readexactly(int(re.search(r"Content-Length: (\d+)", head)[1]))
            if "Connection: close" not in head:
                self.streams = reader, writer
        finally:
            if not self.streams:
                writer.close()
        return int(head.split()[1]), head, content


class Rush:
    def __init__(self, port, deadline):
        self.port, self.deadline, self.figures, self.random = port, deadline, Figures(), random.Random(1)
        self.result_at = math.inf

    async def run(self, visitors, forms, *, pages, has_closed):
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(LEAD_SECONDS + GIVE_UP_SECONDS), asyncio.TaskGroup() as group:
                group.create_task(self._watch(has_closed))
                for visitor, form in zip(visitors, forms, strict=True):
                    group.create_task(self._confirm(Tab(self.port, visitor), form))
                    for _ in range(pages):
                        group.create_task(self._keep_current(Tab(self.port, visitor)))

    async def _watch(self, has_closed):
        await asyncio.sleep(self.deadline - time.time())
        while not await asyncio.to_thread(has_closed):
            await asyncio.sleep(0.02)
        self.result_at = time.time()

    async def _confirm(self, tab, form):
        from tests.visitors import receipt_id

        # Timed from when the bidder meant to click, so that a slow client cannot flatter the site.
        clicked = self.deadline - self.random.uniform(*RUSH)
        await asyncio.sleep(clicked - time.time())
        status, head, _ = await tab.ask(*form)
        if status == 302:
            self.figures.confirmed.append(time.time() - clicked)
            receipt = re.search(r"Location: (\S+)", head)[1]
            self.figures.receipts.add(receipt_id(receipt))
            assert (await tab.ask(receipt))[0] == 200
            self.figures.receipt_shown.append(time.time() - clicked)

    async def _keep_current(self, tab):
        """Until the page shows the round's result."""
        shown = None
        await asyncio.sleep(self.random.uniform(0, POLL_SECONDS))
        while True:
            asked = time.time()
            try:
                status, _, content = await asyncio.wait_for(tab.ask(f"{tab.visitor.home}state/"), POLL_PATIENCE)
            except (TimeoutError, OSError, EOFError):
                status = None
            if status == 200:
                self.figures.polls.append(time.time() - asked)
                version = json.loads(content)["version"]
                if shown not in (None, version):
                    asked = time.time()
                    assert (await tab.ask(tab.visitor.home))[0] == 200
                if asked > self.result_at:
                    self.figures.result_shown.append(time.time() - self.deadline)
                    return
                shown = version
            else:
                self.figures.failed_polls += 1
            await asyncio.sleep(POLL_SECONDS * self.random.uniform(0.75, 1.25))


def _auction_at_its_round(bidders, round_number):
    """An auction with this round open, and the package that each bidder keeps bidding for."""
    from auction.examples import example_text
    from auction.rules.packages import package_faults
    from tests.auctions import Table

    table = Table.started(example_text("digital-dividend"), {f"Bidder {n}": 10**7 for n in range(bidders)})
    award, draw, packages = table.auction.award, random.Random(1), {}
    for name, bidder in table.bidders.items():
        while name not in packages:
            counts = {category: draw.randint(1, 2) for category in draw.sample(award.spectrum.ids, draw.randint(1, 4))}
            package = table.package(counts)
            if not package_faults(award, name, package) and award.points_of(package) <= bidder.initial_eligibility:
                packages[name] = counts
    for _ in range(1, round_number):
        table.clock_round(**packages)
    table.open()
    return table, packages


def _measure(site, args):
    from django.db import connection

    from auction import clock
    from bidding.models import RoundState
    from bidding.services.rounds import move_deadline
    from tests.visitors import Visitor

    print("Setting up...", file=sys.stderr)
    site.start("worker", roles.worker({}))
    site.start("scheduler", roles.scheduler({}))
    site.start("web", roles.web({}, host="127.0.0.1", port=args.port))
    wait_for_pulses()
    table, packages = _auction_at_its_round(args.bidders, args.round)
    as_from_nginx = {"X-Forwarded-Proto": "https", "X-Real-IP": "127.0.0.1", "Origin": os.environ["BANDCLOCK_BASE_URL"]}
    url = f"http://127.0.0.1:{args.port}"
    visitors = [Visitor(url, table.users[name], table.auction, headers=as_from_nginx) for name in packages]
    with ThreadPoolExecutor(4) as pool:
        forms = list(pool.map(Visitor.check, visitors, packages.values()))

    round_ = move_deadline(table.auctioneer, table.round, clock.now() + timedelta(seconds=LEAD_SECONDS), reason="Rush")
    rush, closed = Rush(args.port, round_.deadline.timestamp()), table.auction.rounds.filter(state=RoundState.CLOSED)
    asyncio.run(rush.run(visitors, forms, pages=args.pages, has_closed=closed.filter(pk=round_.pk).exists))

    figures, stored = rush.figures, {str(pk): at for pk, at in round_.bids.values_list("pk", "received_at")}
    counts = {
        "Bids with a receipt": len(figures.receipts),
        "Bids lost": len(figures.receipts - stored.keys()),
        "Bids late or refused": args.bidders - sum(at <= round_.deadline for at in stored.values()),
        "Polls that failed": figures.failed_polls,
    }
    connection.close()
    print(f"{args.bidders} bidders with {args.pages} pages each, in round {args.round}")
    for name, count in counts.items():
        print(f"{name:34}{count:8}")
    print(f"{'Result out after the deadline, s':34}{rush.result_at - rush.deadline:8.2f}\n")
    print(f"{'Seconds':34}{'count':>8}{'median':>8}{'99%':>8}{'most':>8}")
    for name, times in {
        "Click to confirmation": figures.confirmed,
        "Click to receipt page": figures.receipt_shown,
        "A poll": figures.polls,
        "Deadline to result on a page": figures.result_shown,
    }.items():
        ranks = [sorted(times)[math.ceil(share * len(times)) - 1] for share in (0.5, 0.99, 1) if times]
        print(f"{name:34}{len(times):8}" + "".join(f"{seconds:8.2f}" for seconds in ranks))
    return 1 if counts["Bids lost"] else 0


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--bidders", type=int, default=100)
    parser.add_argument("--pages", type=int, default=3, help="open pages for each bidder")
    parser.add_argument("--round", type=int, default=3, help="the round that is measured")
    args = parser.parse_args()
    args.port = free_port()
    interrupt_on_termination()
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 65536), most_files))
    with Supervisor(Path(tempfile.mkdtemp(prefix="bandclock-")), discard=True) as site:
        os.environ.update(
            BANDCLOCK_DATA_DIR=str(site.folder),
            BANDCLOCK_PRODUCTION="1",
            BANDCLOCK_BASE_URL=f"https://127.0.0.1:{args.port}",
            DATABASE_URL="",
            REDIS_URL="",
        )
        start_missing_servers(site)
        migrate()
        return _measure(site, args)


if __name__ == "__main__":
    sys.exit(main())
