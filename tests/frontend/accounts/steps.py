"""What people do on the account pages."""

import base64
import re
import time

from django.test import Client
from django_otp.oath import TOTP

from auction.models import User
from auction.services import second_factor

PASSWORD = "plum radar ladder 42"
NEW_PASSWORD = "quiet orchard signal"


def account(email="user@example.org", **options):
    return User.objects.create_user(email, PASSWORD, name="Bidder user", **options)


def app_code(key, *, ahead=0):
    totp = TOTP(key)
    totp.time = time.time() + 30 * ahead
    return f"{totp.token():06}"


def key_shown(html):
    return base64.b32decode(re.search(r'class="secret">([A-Z2-7 ]+)<', html)[1].replace(" ", ""))


def enrol(user):
    """The app's key and the recovery codes. Enrolling spends the current code, so the next good one is `ahead=1`."""
    key = second_factor.new_key()
    codes = second_factor.enrol(user, key, app_code(bytes.fromhex(key)), password=PASSWORD)
    return bytes.fromhex(key), codes


def sign_in(client=None, *, email="user@example.org", password=PASSWORD, **options):
    return (client or Client()).post("/accounts/sign-in/", {"email": email, "password": password}, **options)


def give_code(client, code):
    return client.post("/accounts/code/", {"code": code})


def is_signed_in(client):
    return client.get("/accounts/session/").status_code == 200


def choose_password(client, link, password=NEW_PASSWORD, **options):
    return client.post(link, {"name": "New user", "new_password": password, "repeat": password}, **options)


def link_in(text):
    return re.search(r"/accounts/link/\?token=[\w%.:-]+", text)[0]


def without_csrf(response):
    return re.sub(r'\b[A-Za-z0-9]{64}\b|data-now="[^"]*"', "", response.text)
