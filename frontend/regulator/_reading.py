"""Pages that read the log, which are counted and limited as the API is."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from auction.models import Auction, Membership
from auction.services.readings import TooManyReads, note_read
from frontend.access import View


def reads(resource: str, *, per_minute: int = 300) -> Callable[[View], View]:
    """The view is `view(request, auction, head, ...)`, and must show nothing after that head."""

    def decorate(view: View) -> View:
        @wraps(view)
        def counted(request: HttpRequest, auction: Auction, membership: Membership, **kwargs: Any) -> HttpResponseBase:
            try:
                head = note_read(membership, resource, per_minute=per_minute)
            except TooManyReads as refusal:
                response = render(request, "regulator/wait.html", {"message": str(refusal)}, status=429)
                response["Retry-After"] = str(refusal.seconds)
                return response
            return view(request, auction, head, **kwargs)

        return counted

    return decorate
