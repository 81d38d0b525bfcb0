"""A signed-in user of the real pages, over HTTP and without a browser, who knows how to make a clock bid."""

import html
import re
from typing import NamedTuple

import requests
from django.urls import reverse

from tests.frontend.sessions import session_cookie


class Form(NamedTuple):
    action: str
    fields: dict[str, str]


class Visitor:
    def __init__(self, url, user, auction, *, certificate=None, headers=None):
        self.url, self.auction = url, auction
        self.home = reverse("bidder:home", args=[auction.pk])
        self.cookies = dict([session_cookie(user)])
        self.headers = {"Origin": url, **(headers or {})}
        self._verify = str(certificate) if certificate else True

    def get(self, path):
        return self.send("GET", path)

    def check(self, counts):
        """Fill in the round's screen, and return the form on the confirmation page."""
        form = _form(self.get(self.home), "package")
        lots = {f"lots-{self.auction.award.spectrum.index[category]}": n for category, n in counts.items()}
        return _form(self.send("POST", form.action, form.fields | lots), "confirm")

    def confirm(self, form):
        """The id of the receipt."""
        response = self.send("POST", *form)
        assert response.status_code == 302, f"the bid was answered with {response.status_code}"
        return receipt_id(response.headers["Location"])

    def send(self, method, path, fields=None):
        response = requests.request(
            method,
            self.url + path,
            data=fields,
            cookies=self.cookies,
            headers=self.headers,
            verify=self._verify,
            allow_redirects=False,
            timeout=60,
        )
        self.cookies |= response.cookies.get_dict()
        return response


def receipt_id(location):
    return re.fullmatch(r".*/receipts/(.+)/", location)[1]


def _form(response, name):
    found = re.search(rf'<form [^>]*action="([^"]+/{name}/)"(.*?)</form>', response.text, re.DOTALL)
    assert found, f"no {name} form in a page with status {response.status_code}"
    hidden = re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', found[2])
    return Form(found[1], {field: html.unescape(value) for field, value in hidden})
