"""Uses the console as a browser without scripts would: it sends the forms that the pages show."""

import re
from html import unescape
from html.parser import HTMLParser

from django.urls import reverse

from tests.frontend.sessions import client_for


def text_of(response):
    """What a reader sees in the page's main part."""
    main = response.content.decode().partition("<main")[2].partition(">")[2].partition("</main>")[0]
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", main)).split())


class ShownForm(HTMLParser):
    """The first form in a page's main part, with the values that it was drawn with."""

    def __init__(self, response):
        super().__init__()
        self.action, self.values, self._open = response.wsgi_request.get_full_path(), {}, None
        page = response.content.decode().partition("<main")[2]
        self.feed(page[page.index("<form") : page.index("</form>")])

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form":
            self.action = attrs.get("action", self.action)
        elif tag in ("textarea", "select"):
            self._open = (tag, attrs["name"])
        elif tag == "option" and "selected" in attrs:
            self.values[self._open[1]] = [attrs["value"]]
        elif tag == "input" and (attrs.get("type") not in ("checkbox", "radio", "file") or "checked" in attrs):
            self.values.setdefault(attrs["name"], []).append(attrs.get("value", "on" if "checked" in attrs else ""))

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] = [data.removeprefix("\n")]

    def handle_endtag(self, tag):
        if tag in ("textarea", "select"):
            self._open = None


class Desk:
    def __init__(self, auction, user):
        self.auction, self.client = auction, client_for(user)

    @classmethod
    def of(cls, table):
        return cls(table.auction, table.auctioneer)

    def url(self, route, *rows):
        return reverse(f"console:{route}", args=[self.auction.pk, *(getattr(row, "pk", row) for row in rows)])

    def get(self, route, *rows):
        response = self.client.get(self.url(route, *rows))
        assert response.status_code == 200
        return response

    def read(self, route, *rows):
        return text_of(self.get(route, *rows))

    def send(self, page, **answers):
        form = ShownForm(page)
        return self.client.post(form.action, form.values | answers, follow=True)

    def do(self, route, *rows, **answers):
        """Fill in an act's form, confirm if it asks, and return the text of the page at which that ends."""
        page = self.send(self.get(route, *rows), **answers)
        if "What will happen" in text_of(page):
            page = self.send(page, confirmed="yes")
        return text_of(page)
