"""Which rows of a supplementary list are on the screen. It is kept in the session, since a filter hints at a bid."""

from dataclasses import asdict, dataclass

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from bidding.models import Round

PAGE = 50
SHOW = {"all": "All rows", "faulty": "Rows with a problem", "clock": "Clock packages", "capped": "Rows at their cap"}
ORDER = {"list": "As listed", "amount": "Highest amount first", "points": "Most points first"}


@dataclass(frozen=True)
class ListView:
    page: int = 1
    show: str = "all"
    category: str = ""
    order: str = "list"

    @property
    def is_filtered(self) -> bool:
        return self.show != "all" or bool(self.category)

    def go(self, request: HttpRequest, round_: Round, *, fragment: str = "") -> HttpResponse:
        request.session[_key(round_)] = asdict(self)
        return redirect(reverse("bidder:home", args=[round_.auction_id], fragment=fragment or None))


def view_of(request: HttpRequest, round_: Round) -> ListView:
    return ListView(**request.session.get(_key(round_), {}))


def go_to_row(request: HttpRequest, round_: Round, number: int) -> HttpResponse:
    return ListView(page=(number - 1) // PAGE + 1).go(request, round_, fragment=f"row-{number}")


def _key(round_: Round) -> str:
    return f"list-view:{round_.pk}"
