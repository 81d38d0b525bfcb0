"""What every answer tells the browser: load nothing from elsewhere, run nothing inline, and keep no copy."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponseBase

from frontend import errors

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
# Above the limit for a file, so that a file slightly too large gets its reader's more exact message.
_LARGEST_REQUEST = 64 * 2**20


def protect(respond: Callable[[HttpRequest], HttpResponseBase]) -> Callable[[HttpRequest], HttpResponseBase]:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        length = request.META.get("CONTENT_LENGTH") or "0"
        too_large = str(length).isdecimal() and int(length) > _LARGEST_REQUEST
        response = errors.too_large(request) if too_large else respond(request)
        response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        response["Cache-Control"] = "no-store"
        response["Cross-Origin-Resource-Policy"] = "same-origin"
        return response

    return middleware
