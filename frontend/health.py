"""Probes for load balancers and monitors. They tell nothing about any auction."""

from collections.abc import Callable

import redis
from django.conf import settings
from django.db import Error, connection
from django.http import HttpRequest, HttpResponseBase, JsonResponse


def answer_probes(respond: Callable[[HttpRequest], HttpResponseBase]) -> Callable[[HttpRequest], HttpResponseBase]:
    """A middleware, since a probe comes by plain HTTP to a bare address, which the site would redirect or refuse."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.path == "/healthz":
            response = JsonResponse({"alive": True})
        elif request.path == "/readyz":
            # Bids need only the database, so trouble elsewhere must not take this process out of service.
            ready = _database_answers()
            response = JsonResponse(
                {"ready": ready, "database": ready, "redis": _redis_answers()}, status=200 if ready else 503
            )
        else:
            return respond(request)
        response["Cache-Control"] = "no-store"
        return response

    return middleware


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT NOT pg_is_in_recovery()")
            return bool(cursor.fetchone()[0])
    except Error:
        return False


def _redis_answers() -> bool:
    try:
        with redis.Redis.from_url(settings.BANDCLOCK_REDIS_URL, socket_connect_timeout=1, socket_timeout=1) as client:
            return bool(client.ping())
    except redis.RedisError:
        return False
