"""A regulator's program, reading the API."""

from django.test import Client

from auction.models import Role
from auction.services.tokens import create_token
from tests.auctions import HOUR


class Api:
    def __init__(self, table, regulator=None):
        self.regulator = regulator or table.add_user(Role.REGULATOR)
        self.token, self.secret = create_token(self.regulator, table.auction, "Test", life=HOUR)
        self.client = Client(headers={"Authorization": f"Bearer {self.secret}"})
        self.root = f"/api/v1/auctions/{table.auction.pk}/"

    def get(self, route, **query):
        return self.client.get(self.root + route, query)

    def json(self, route, **query):
        response = self.get(route, **query)
        assert response.status_code == 200, response.content
        return response.json()

    def results(self, route, **query):
        """Every item, following the pages."""
        page = self.json(route, **query)
        items = page["results"]
        while page["next"]:
            page = self.client.get(page["next"]).json()
            items += page["results"]
        return items
