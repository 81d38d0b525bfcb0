"""Signed-in sessions for tests that are not about signing in."""

from django.conf import settings
from django.test import Client

from frontend import sessions


def client_for(user, *, second_factor=True, **options):
    client = Client(**options)
    client.force_login(user)
    change_session(client, {sessions.SECOND_FACTOR: second_factor})
    return client


def session_cookie(user, *, second_factor=True):
    """The name and value of a cookie that signs this user in, for a browser or any other HTTP client."""
    name = settings.SESSION_COOKIE_NAME
    return name, client_for(user, second_factor=second_factor).cookies[name].value


def change_session(client, values):
    session = client.session
    session.update(values)
    session.save()
