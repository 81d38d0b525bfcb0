import json
import logging

import pytest
from django.db import IntegrityError, transaction
from django.http import HttpResponse
from django.urls import include, path

from auction.models import User
from deploy.logs import JsonFormatter
from frontend import access

SECRET = "7450001"


@access.public
def _fails(request, token):
    raise ValueError(f"cannot take {token}")


urlpatterns = [
    path("link/<token>/", access.public(lambda request, token: HttpResponse())),
    path("broken/<token>/", _fails),
    path("", include("frontend.urls")),
]


@pytest.fixture
def lines(caplog):
    caplog.set_level(logging.INFO)
    return lambda: [json.loads(JsonFormatter().format(record)) for record in caplog.records]


@pytest.mark.urls(__name__)
def test_a_request_is_logged_by_its_route(client, lines):
    client.raise_request_exception = False
    client.get(f"/link/{SECRET}/?bid={SECRET}")
    client.get(f"/broken/{SECRET}/")
    client.get(f"/nowhere/{SECRET}/")
    client.handler.enforce_csrf_checks = True
    client.post(f"/link/{SECRET}/")
    assert [(line["route"], line["status"]) for line in lines() if "status" in line] == [
        ("/link/<token>/", 200),
        ("/broken/<token>/", 500),
        (None, 404),
        ("/link/<token>/", 403),
    ]
    [[error]] = [line["errors"] for line in lines() if "errors" in line]
    assert error["type"] == "builtins.ValueError"
    assert error["at"][-1].endswith("_fails")
    assert SECRET not in str(lines())


@pytest.mark.django_db
def test_a_database_error_is_logged_without_its_row(lines):
    User.objects.create_user(f"{SECRET}@example.org")
    with pytest.raises(IntegrityError, match=SECRET) as caught, transaction.atomic():
        User.objects.create_user(f"{SECRET}@example.org")
    logging.getLogger("auction.services").error("Round %d failed: %s", 3, caught.value, exc_info=caught.value)
    [line] = lines()
    assert line["message"] == "Round 3 failed: IntegrityError"
    assert line["errors"][1]["sqlstate"] == "23505"
    assert SECRET not in str(line)


@pytest.mark.parametrize(
    ("logger", "arguments", "expected"),
    [
        (
            "celery.app.trace",
            ("Task %(name)s raised: %(exc)s", {"name": "solve", "exc": SECRET}),
            "Task solve raised: *",
        ),
        ("gunicorn.error", ("Error handling request %s", f"/link/{SECRET}/"), "Error handling request *"),
        ("gunicorn.error", (f"Invalid request line: 'GET /link/{SECRET}/'",), "Invalid request line"),
        ("gunicorn.error", ("Worker (pid:%s) was sent %s!", 7, "SIGKILL"), "Worker (pid:7) was sent SIGKILL!"),
        ("celery.worker", (ValueError(SECRET),), "ValueError"),
    ],
)
def test_a_library_is_logged_without_its_values(logger, arguments, expected):
    record = logging.LogRecord(logger, logging.ERROR, "", 0, arguments[0], arguments[1:], None)
    assert json.loads(JsonFormatter().format(record))["message"] == expected
