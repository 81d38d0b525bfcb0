"""The frame around every change: one transaction, the auction's locks, the actor's role, and the log.

Two locks are taken, always in this order. The *gate* is shared by bidders and exclusive for officials and the
scheduler; the auction's *row* then lets one act at a time check, write and extend the chain. A bid is timed as it
reaches the gate, so waiting for the row never makes it late, and a close waits for every bid already inside.
Bids are checked side by side: between the two locks each takes one for its *bidder*, and the row only to log.
"""

import hashlib
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Final
from uuid import UUID

from django.db import connection, transaction

from auction import clock
from auction.errors import NotAllowed, WrongTime
from auction.models import Auction, Bidder, Head, LogEntry, Membership, Role, Stage, User
from auction.rules.signatures import GENESIS, head_statement, sign, timestamp
from auction.services.secrets import secrets_of
from wdp_core.canonical import Json, canonical_json


class System:
    """The scheduler or a worker, acting for nobody."""


SYSTEM: Final = System()
Actor = User | System

SYSTEM_ROLE: Final = "system"
NO_ROLE: Final = "user"


@dataclass
class Act:
    """A change under way. `auction` is fresh and locked; rows that a caller passed in must be read again."""

    actor: Actor
    auction: Auction
    membership: Membership | None
    arrived_at: datetime
    now: datetime
    _holds_row: bool = True
    _last: tuple[int, str] | None = None

    @property
    def role(self) -> str:
        if isinstance(self.actor, System):
            return SYSTEM_ROLE
        return self.membership.role if self.membership else NO_ROLE

    @property
    def user(self) -> User:
        if not isinstance(self.actor, User):
            raise NotAllowed("Only a signed-in user can do this.")
        return self.actor

    def bidder(self, bidder: Bidder | None = None) -> Bidder:
        """A bidder user's own bidder, or for an official the one given, as it stands now."""
        own = self.membership.bidder if self.membership else None
        if own is not None and bidder in (None, own):
            return own
        if own is not None or bidder is None:
            raise NotAllowed("You do not act for this bidder.")
        return self.auction.bidders.get(pk=bidder.pk)

    def require_stage(self, *stages: Stage, message: str) -> None:
        if self.auction.stage not in stages:
            raise WrongTime(message)

    def require_running(self) -> None:
        if self.auction.stage in (Stage.REGISTRATION, Stage.COMPLETE):
            raise WrongTime("This can be done only between the start of the auction and the approval of licences.")

    def enter_stage(self, stage: Stage) -> None:
        if self.auction.stage != stage:
            self.auction.stage = stage
            self.auction.save(update_fields=["stage"])
            self.log("auction.stage", stage=stage.value)

    def log(self, kind: str, /, **data: object) -> LogEntry:
        seq, previous = self._chain_end()
        user = str(self.actor.pk) if isinstance(self.actor, User) else None
        body = canonical_json(
            {
                "seq": seq + 1,
                "previous": previous,
                "at": timestamp(self.now),
                "kind": kind,
                "actor": {"role": self.role, "user": user},
                "data": data,
                # Without the salt, a bidder could find a rival's bid by hashing guesses between two hashes it knows.
                "salt": secrets.token_hex(16),
            }
        )
        entry_hash = hashlib.sha256(body.encode()).hexdigest()
        self._last = (seq + 1, entry_hash)
        return LogEntry.objects.create(auction=self.auction, seq=seq + 1, kind=kind, body=body, hash=entry_hash)

    def sign(self, statement: Json) -> str:
        return sign(secrets_of(self.auction).key, statement)

    def sign_head(self, label: str) -> Head:
        """Sign the chain so far, which opens it to the regulator. Never call this while a round is open."""
        seq, entry_hash = self._chain_end()
        signature = self.sign(head_statement(str(self.auction.pk), label, entry_hash))
        return Head.objects.create(auction=self.auction, seq=seq, label=label, hash=entry_hash, signature=signature)

    def _chain_end(self) -> tuple[int, str]:
        if not self._holds_row:
            _lock_auction(self.auction.pk)
            # Others may have logged since the act began, and times along the chain never go back.
            self._holds_row, self.now = True, clock.now()
        return self._last or self.auction.log.values_list("seq", "hash").last() or (0, GENESIS)


@contextmanager
def acting(actor: Actor, auction_id: UUID, *roles: str, bidding: bool = False) -> Iterator[Act]:
    """Open an act for an actor that has one of these roles in the auction. Acts do not nest.

    With `bidding`, the act may change only the bids, drafts and seat of one bidder, and does not hold up its rivals.
    """
    exclusive = set(roles) <= {Role.AUCTIONEER, SYSTEM_ROLE}
    with transaction.atomic():
        arrived_at = _pass_gate(auction_id, exclusive=exclusive)
        auction = Auction.objects.get(pk=auction_id) if bidding else _lock_auction(auction_id)
        membership = None
        if isinstance(actor, User) and actor.is_active:
            members = auction.memberships.filter(user=actor, revoked=False)
            membership = members.select_related("bidder").first()
        elif not isinstance(actor, System):
            raise NotAllowed("Sign in to do this.")
        if bidding and membership and membership.bidder_id:
            _lock_bidder(membership.bidder_id)
        act = Act(actor, auction, membership, arrived_at, clock.now(), _holds_row=not bidding)
        if act.role not in roles:
            raise NotAllowed("Your role in this auction does not allow this.")
        yield act


def lock_key(*parts: object) -> int:
    """A key for one of PostgreSQL's advisory locks."""
    return int.from_bytes(hashlib.sha256(" ".join(map(str, parts)).encode()).digest()[:8], signed=True)


def _pass_gate(auction_id: UUID, *, exclusive: bool) -> datetime:
    lock = "pg_advisory_xact_lock" if exclusive else "pg_advisory_xact_lock_shared"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT statement_timestamp(), {lock}(%s)", [lock_key("gate", auction_id)])
        arrived_at: datetime = cursor.fetchone()[0]
    return arrived_at


def _lock_bidder(bidder_id: UUID) -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [lock_key("bidder", bidder_id)])


def _lock_auction(auction_id: UUID) -> Auction:
    return Auction.objects.select_for_update(no_key=True).get(pk=auction_id)
