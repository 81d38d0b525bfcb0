"""Error pages. None repeats the address or the cause, so another party's object looks the same as a missing one."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string


def bad_request(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return _page(
        request,
        400,
        "The request could not be read",
        "Nothing was changed. If you sent a file or a long list, it may be too large. Go back and try again.",
    )


def forbidden(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return _page(request, 403, "You cannot do this", "Your account has no role that allows it, so nothing was changed.")


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return _page(
        request,
        403,
        "The form was not accepted",
        "Nothing was changed. The form was opened before you last signed in, or it came from another site.",
        "Go back, reload the page and send it again. Your browser must accept cookies from this site.",
    )


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return _page(
        request,
        404,
        "Page not found",
        "Check the address. If it is right, the page may need an account other than the one that you are using.",
    )


def too_large(request: HttpRequest) -> HttpResponse:
    return _page(request, 413, "The file is too large", "A file can be at most 50 MB. Nothing was changed.")


def too_many_attempts(request: HttpRequest, minutes: int) -> HttpResponse:
    response = _page(
        request,
        429,
        "Too many attempts",
        f"Wait {minutes} minutes, or use a browser in which you have signed in before. "
        "Anyone who is already signed in stays signed in.",
        "If a deadline is near, contact the auctioneer, who can enter a bid for you.",
    )
    response["Retry-After"] = str(minutes * 60)
    return response


def server_error(request: HttpRequest) -> HttpResponse:
    return _page(
        request,
        500,
        "Something went wrong on our side",
        "A bid for which you have a receipt is safe. If you were confirming one and saw no receipt, open the round "
        "again to see whether it was recorded.",
        "If this goes on and a deadline is near, contact the auctioneer at once.",
    )


def _page(request: HttpRequest, status: int, heading: str, *advice: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": f"{heading}."}, status=status)
    # The account menu needs the database and a valid host, either of which may be the very thing that failed.
    trusted = request if status in (403, 404, 429) else None
    context = {"heading": heading, "advice": advice, "auction": None, "award": None}
    return HttpResponse(render_to_string("errors/error.html", context, trusted), status=status)
