from django.urls import path

from frontend import access
from frontend.api import _bidding, _log, _outcomes, _reference, _registration
from frontend.api._resource import Resource

_AUCTION = "auctions/<uuid:auction_id>/"
_RESOURCES: dict[str, type[Resource]] = {
    "auctions/": _registration.Auctions,
    _AUCTION: _registration.OneAuction,
    f"{_AUCTION}award/": _registration.Award,
    f"{_AUCTION}bidders/": _registration.Bidders,
    f"{_AUCTION}deposits/": _registration.Deposits,
    f"{_AUCTION}deposit-calls/": _registration.DepositCalls,
    f"{_AUCTION}rounds/": _bidding.Rounds,
    f"{_AUCTION}bids/": _bidding.Bids,
    f"{_AUCTION}outcomes/principal/": _outcomes.PrincipalOutcome,
    f"{_AUCTION}outcomes/assignment/": _outcomes.AssignmentOutcome,
    f"{_AUCTION}licences/": _outcomes.Licences,
    f"{_AUCTION}log/": _log.Log,
    f"{_AUCTION}heads/": _log.Heads,
    f"{_AUCTION}record/": _log.Record,
}

app_name = "api"
urlpatterns = [
    path("", _reference.docs, name="docs"),
    path("schema/", _reference.schema, name="schema"),
    *(path(route, access.token(resource.view()), name=resource.name) for route, resource in _RESOURCES.items()),
]
