"""One JSON object a line, with no bid or token in it.

Addresses carry single-use links, and the text of an exception can quote a row or a bid. So a request is logged by its
route's pattern, an exception by its type and place, and a library's message without the values put into it.
"""

import json
import logging
import re
import time
import traceback
from collections.abc import Callable, Mapping
from datetime import UTC, datetime

from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest, HttpResponseBase

_OURS = {"wdp_core", "auction", "bidding", "assignment", "frontend", "deploy"}
_PLACEHOLDER = re.compile(r"%(?:\((\w+)\))?[-#0 +]*\d*(?:\.\d+)?[a-zA-Z]")
# These put a request's own words into a message before they log it.
_QUOTING = ("django.security", "gunicorn", "py.warnings")
# Their text is about the installation, and says what to mend.
_SAFE_ERRORS = (ImportError, ImproperlyConfigured)
_requests = logging.getLogger("deploy.requests")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": _message(record),
            **getattr(record, "fields", {}),
        }
        if isinstance(request := getattr(record, "request", None), HttpRequest):
            line["route"] = _route(request)
        if record.exc_info and record.exc_info[1]:
            line["errors"] = _errors(record.exc_info[1])
        return json.dumps(line, default=str)


def log_requests(respond: Callable[[HttpRequest], HttpResponseBase]) -> Callable[[HttpRequest], HttpResponseBase]:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        began = time.perf_counter()
        response = respond(request)
        fields = {
            "method": request.method,
            "route": _route(request),
            "status": response.status_code,
            "ms": round((time.perf_counter() - began) * 1000),
        }
        _requests.info("request", extra={"fields": fields})
        return response

    return middleware


def _route(request: HttpRequest) -> str | None:
    return f"/{request.resolver_match.route}" if request.resolver_match else None


def _message(record: logging.LogRecord) -> str:
    if not isinstance(record.msg, str):
        return type(record.msg).__name__
    if record.name.partition(".")[0] in _OURS:
        if isinstance(record.args, tuple) and record.args:
            return record.msg % tuple(type(a).__name__ if isinstance(a, BaseException) else a for a in record.args)
        return record.getMessage()
    if record.name == "gunicorn.error" and not record.exc_info and "request" not in record.msg.lower():
        return record.getMessage()  # about its own processes
    template = record.msg.strip().partition("\n")[0]
    if record.name.startswith(_QUOTING) or not record.args:
        template = re.split(r"""[:'"/({]""", template)[0].strip()
    named = record.args if isinstance(record.args, Mapping) else {}
    # Celery's `name` and `id` say which task it was.
    return _PLACEHOLDER.sub(lambda m: str(named.get(m[1], "*")) if m[1] in ("name", "id") else "*", template)


def _errors(error: BaseException) -> list[dict[str, object]]:
    """The exception and its causes, outermost first."""
    chain = [error]
    while (cause := chain[-1].__cause__ or chain[-1].__context__) and cause not in chain:
        chain.append(cause)
    return [
        {
            "type": f"{type(link).__module__}.{type(link).__qualname__}",
            **({"sqlstate": state} if (state := getattr(link, "sqlstate", None)) else {}),
            **({"text": str(link)} if isinstance(link, _SAFE_ERRORS) else {}),
            "at": [
                f"{frame.f_globals.get('__name__')}:{line} {frame.f_code.co_name}"
                for frame, line in traceback.walk_tb(link.__traceback__)
            ][-12:],
        }
        for link in chain
    ]
