"""Every error is JSON with one key, `detail`, whatever format was asked for."""

from typing import Any

from django.http import Http404, JsonResponse
from rest_framework import exceptions

from auction.errors import NotAllowed
from auction.services.readings import TooManyReads


def answer_error(error: Exception, context: dict[str, Any]) -> JsonResponse | None:
    match error:
        case TooManyReads():
            return _error(429, str(error), {"Retry-After": str(error.seconds)})
        case NotAllowed() | exceptions.NotAuthenticated() | exceptions.AuthenticationFailed():
            return _error(401, str(error), {"WWW-Authenticate": "Bearer"})
        case Http404():
            return _error(404, "Not found.")
        case exceptions.ValidationError(detail=dict(faults)):
            return _error(400, " ".join(f"{name}: {cause}" for name, causes in faults.items() for cause in causes))
        case exceptions.APIException():
            return _error(error.status_code, str(error))
    return None


def _error(status: int, detail: str, headers: dict[str, str] | None = None) -> JsonResponse:
    return JsonResponse({"detail": detail}, status=status, headers=headers)
