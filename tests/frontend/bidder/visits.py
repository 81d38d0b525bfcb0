"""A bidder's browser without scripts: it reads pages, and sends the forms that they really hold."""

import re
import time
from html.parser import HTMLParser

from django.urls import reverse

from auction import clock
from bidding.services.rounds import move_deadline
from tests.frontend.sessions import client_for


class Page(HTMLParser):
    """`text` is what the page says. `forms` has each form's action, fields and buttons."""

    def __init__(self, client, response):
        super().__init__()
        self.client, self.response, self.status = client, response, response.status_code
        self.html, self.path = response.content.decode(), response.request["PATH_INFO"]
        self.forms, self._words, self._button, self._select, self._textarea = [], [], None, None, None
        self.feed(self.html)
        self.text = " ".join("".join(self._words).split())

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name, value = attributes.get("name"), attributes.get("value") or ""
        self._words.append("" if tag in ("a", "strong", "code") else " ")
        if tag == "form":
            self.forms.append({"action": attributes.get("action", self.path), "fields": {}, "buttons": []})
        elif tag == "button" and self.forms:
            self._button = attributes | {"label": ""}
            self.forms[-1]["buttons"].append(self._button)
        elif tag == "input" and name and self.forms:
            if attributes.get("type") not in ("checkbox", "radio", "file") or "checked" in attributes:
                self.forms[-1]["fields"].setdefault(name, []).append(value)
        elif tag == "select":
            self._select = name
        elif tag == "option" and self._select and "selected" in attributes:
            self.forms[-1]["fields"][self._select] = [value]

    def handle_endtag(self, tag):
        if tag == "button":
            self._button = None

    def handle_data(self, data):
        self._words.append(data)
        if self._button:
            self._button["label"] += data

    def field(self, name):
        return next(form["fields"][name][0] for form in self.forms if name in form["fields"])

    def press(self, label, typed=None, *, to=None):
        """Press the first button whose label starts so, or send its form to another address."""
        for form in self.forms:
            for button in form["buttons"]:
                if button["label"].startswith(label):
                    pressed = {button["name"]: button.get("value", "")} if "name" in button else {}
                    address = to or button.get("formaction", form["action"])
                    data = form["fields"] | (typed or {}) | pressed
                    return Page(self.client, self.client.post(address, data, follow=True))
        raise AssertionError(f"There is no button {label!r} on: {self.text}")


class Visitor:
    def __init__(self, table, name=None, *, user=None):
        self.table, self.client = table, client_for(user or table.users[name])

    def url(self, route, *args):
        return reverse(f"bidder:{route}", args=[self.table.auction.pk, *args])

    def get(self, route, *args, **query):
        return self.client.get(self.url(route, *args), query, follow=True)

    def open(self, route="home", *args, **query):
        return Page(self.client, self.get(route, *args, **query))

    def post(self, route, *args, data):
        return Page(self.client, self.client.post(self.url(route, *args), data, follow=True))

    def state(self):
        return self.get("state").json()

    def everything(self):
        """All that the bidder can see, less the time of day and the tokens that differ on every visit."""
        routes = ("home", "history", "prices", "results", "organisation", "messages", "record")
        pages = "".join(self.open(route).html for route in routes)
        changing = r'data-now="[^"]*"|data-seconds="\d+"|X-CSRFToken": "\w+"|csrfmiddlewaretoken" value="\w+"'
        return re.sub(changing, "", pages), self.state()


def run_out(table):
    """Bring the open round's deadline to now, without a sweep."""
    move_deadline(table.auctioneer, table.round, clock.now(), reason="Time is up")
    time.sleep(0.002)


def lots(*counts):
    return {f"lots-{index}": str(count) for index, count in enumerate(counts)}
