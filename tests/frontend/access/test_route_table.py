"""Every route, by GET and by POST, for every kind of visitor."""

import re
import uuid

import pytest
from django.urls import reverse

from auction.models import Role
from auction.services import members
from frontend.access import policy_of
from tests.auctions import new_user
from tests.frontend.access.routes import WHO
from tests.frontend.access.tour import VIEWER, Secrets, tour
from tests.frontend.access.visiting import Visitor, all_routes, objects_of

HOLDERS = {"bidder": VIEWER, "auctioneer": "Auctioneer", "regulator": "Regulator"}
PRIVATE_OBJECTS = {"bidder": ("bid_id", "invitation_id"), "regulator": ("token_id", "verification_id")}


def test_every_route_has_a_row_and_declares_it():
    assert {route.name: policy_of(route.view) for route in all_routes()} == WHO


@pytest.mark.django_db(transaction=True)
def test_every_route_admits_only_those_in_its_row(worker):
    *_, (_, other) = tour(Secrets())
    unchecked, visitors = {route.name: route for route in all_routes()}, None
    for _, table in tour(Secrets()):
        visitors = visitors or visitors_of(table, other)
        own = objects_of(table, VIEWER)
        for route in list(unchecked.values()):
            # A 404 for a stranger means something only at a moment when the holder gets more.
            address, holder = route.address(own), visitors[WHO[route.name]]
            if address and holder.ask("get", address).status_code != 404:
                check_holder(route, address, holder)
                check_others(route, address, visitors)
                check_objects(route, own, holder, table, other)
                del unchecked[route.name]
    assert not list(unchecked)


def visitors_of(table, other):
    """Those who hold a row are under its name."""
    visitors = {"public": Visitor(), "signed-in": Visitor(new_user()), "official": Visitor(new_user(official=True))}
    for role, name in HOLDERS.items():
        user = table.users[name]
        visitors[role] = Visitor(user)
        visitors[f"{role} with no second factor"] = Visitor(user, second_factor=False)
        visitors[f"{role} elsewhere"] = Visitor(other.users[name])
        # Holding the role in both auctions must not carry an object from one into the other.
        token = members.invite(other.auctioneer, other.auction, user.email, role, bidder=other.bidders.get(name))
        members.accept_invitation(user, token)
        removed = table.add_user(role, name)
        visitors[f"removed {role}"] = Visitor(removed)
        if role == Role.REGULATOR:
            visitors["removed token"] = Visitor.with_token(removed, table.auction)
        members.revoke_membership(table.auctioneer, removed.memberships.get(), reason="Has left")
    visitors["token"] = Visitor.with_token(table.users["Regulator"], table.auction)
    visitors["token elsewhere"] = Visitor.with_token(other.users["Regulator"], other.auction)
    return visitors


def check_holder(route, address, holder):
    for method in ("get", "post"):
        answer = holder.ask(method, address)
        assert answer.status_code in (200, 302, 400, 405, 409, 410), (route.name, method, answer.status_code)
        assert answer["Cache-Control"] == "no-store"
        assert "unsafe" not in answer["Content-Security-Policy"]
        assert WHO[route.name] == "public" or not is_sent_to(answer, "accounts:sign_in"), route.name
    assert holder.ask("post", address, csrf=False).status_code == (405 if WHO[route.name] == "token" else 403)


def check_others(route, address, visitors):
    who = WHO[route.name]
    for name in refused_by(who, route):
        for method in ("get", "post"):
            answer, case = visitors[name].ask(method, address), (route.name, name, method)
            if who == "token":
                expected = 401 if name != "token elsewhere" else 404 if method == "get" else 405
                assert answer.status_code == expected, case
            elif name in ("public", "token"):
                assert is_sent_to(answer, "accounts:sign_in"), case
            elif name.endswith("no second factor"):
                assert is_sent_to(answer, "accounts:second_factor"), case
            else:
                assert is_missing(answer, visitors[name]), case


def refused_by(who, route):
    if who == "token":
        return ["public", *HOLDERS, "removed token", *(["token elsewhere"] if route.parameters else [])]
    if who in HOLDERS:
        almost = [f"{who} elsewhere", f"removed {who}", f"{who} with no second factor"]
        return ["public", "token", "official", *(HOLDERS.keys() - {who}), *almost]
    return {"public": [], "signed-in": ["public", "token"], "official": ["public", "token", "bidder", "regulator"]}[who]


def check_objects(route, own, holder, table, other):
    regulators = table.auction.memberships.filter(role=Role.REGULATOR, verifications__isnull=False)
    rivals = objects_of(table, Secrets().winner, regulators.exclude(user=table.users["Regulator"]).get())
    elsewhere = objects_of(other, VIEWER)
    if route.name.startswith("bidder:") and own["round_id"]:
        elsewhere["round_id"] = other.auction.rounds.filter(kind=table.round.kind).first().pk
    for name in route.parameters:
        if name.endswith("_id") and name != "auction_id":
            private = [rivals[name]] if name in PRIVATE_OBJECTS.get(WHO[route.name], ()) else []
            for foreign in (uuid.uuid4(), elsewhere[name], *private):
                for method in ("get", "post"):
                    answer = holder.ask(method, route.address(own | {name: foreign}))
                    refuses_method = answer.status_code == 405 == holder.ask(method, route.address(own)).status_code
                    assert refuses_method or is_missing(answer, holder), (route.name, name, method)


def is_sent_to(answer, name):
    return answer.status_code == 401 or (answer.status_code == 302 and answer.url.startswith(reverse(name)))


def is_missing(answer, visitor):
    """Whether this is the very page that the visitor gets for an address that leads nowhere."""
    if not hasattr(visitor, "nowhere"):
        visitor.nowhere = steady(visitor.ask("get", "/nowhere/"))
    return answer.status_code == 404 and steady(answer) == visitor.nowhere


def steady(answer):
    return re.sub(r'\w{64}|data-(now|seconds|method)="[^"]*"', "", answer.text)
