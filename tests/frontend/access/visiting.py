"""Every route in the URL configuration, the objects that fill it in, and requests that leave no trace."""

import inspect
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from auction.services.tokens import create_token
from bidding.models import ProxyBid
from tests.frontend.sessions import session_cookie

CSRF = "c" * 32


@dataclass(frozen=True)
class Route:
    name: str
    parameters: tuple[str, ...]
    view: object

    def address(self, objects):
        """None while one of its objects does not exist."""
        chosen = {name: objects[name] for name in self.parameters}
        return None if None in chosen.values() else reverse(self.name, kwargs=chosen)


def all_routes(resolver=None, prefix="", parameters=()):
    for pattern in (resolver or get_resolver()).url_patterns:
        inner = (*parameters, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            yield from all_routes(pattern, f"{prefix}{pattern.namespace}:" if pattern.namespace else prefix, inner)
        else:
            yield Route(f"{prefix}{pattern.name}", inner, pattern.callback)


def objects_of(table, bidder_name, regulator=None):
    """A value for each parameter that a route can have, belonging to this bidder and this regulator."""
    auction, bidder = table.auction, table.bidders[bidder_name]
    regulator = regulator or auction.memberships.get(user=table.users["Regulator"])
    rows = {
        "bidder_id": bidder,
        "round_id": table.round,
        "bid_id": bidder.bids.order_by("received_at").last(),
        "membership_id": bidder.memberships.get(user=table.users[bidder_name]),
        "invitation_id": bidder.invitations.filter(accepted_at=None).first(),
        "proxy_id": ProxyBid.objects.filter(round__auction=auction).first(),
        "job_id": auction.jobs.last(),
        "outcome_id": auction.outcomes.last(),
        "token_id": regulator.tokens.first(),
        "verification_id": regulator.verifications.first(),
    }
    words = {"auction_id": auction.pk, "extension": "csv", "suffix": "csv", "table": "bids", "seq": 1}
    return words | {name: row and row.pk for name, row in rows.items()}


class Visitor:
    def __init__(self, user=None, *, second_factor=True, token=None):
        self._cookies = dict([session_cookie(user, second_factor=second_factor)] if user else [])
        self._client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {token}"} if token else {})

    @classmethod
    def with_token(cls, user, auction):
        return cls(token=create_token(user, auction, "Visit", life=timedelta(days=1))[1])

    def ask(self, method, address, data=None, *, csrf=True):
        self._client.cookies.clear()
        self._client.cookies.load(self._cookies | {settings.CSRF_COOKIE_NAME: CSRF})
        with transaction.atomic(), only_services_write():
            answer = getattr(self._client, method)(address, data, headers={"X-CSRFToken": CSRF} if csrf else {})
            transaction.set_rollback(True)
        return answer


@contextmanager
def only_services_write():
    def watch(execute, sql, *rest):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")) and '"django_session"' not in sql and '"axes_' not in sql:
            frame = inspect.currentframe()
            while frame and not frame.f_globals["__name__"].startswith(_WRITERS):
                frame = frame.f_back
            assert frame, f"written outside a service: {sql}"
        return execute(sql, *rest)

    with connection.execute_wrapper(watch):
        yield


_WRITERS = ("auction.services.", "bidding.services.", "assignment.services.", "django.contrib.auth")
