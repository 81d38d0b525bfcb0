"""Accounts and their passwords.

An account is opened, or its password replaced, only through a link that went to its address by mail or that someone
in authority handed over. A link names the password that it replaces, so using it spends it.
"""

import time
from dataclasses import dataclass
from datetime import timedelta

from django.contrib.auth.password_validation import validate_password
from django.core import signing
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction

from auction.errors import NotAllowed, Refusal
from auction.models import Invitation, Role, User
from auction.rules.text import clean_name, clean_text
from auction.services import second_factor

MAILED_LINK_LIFE = timedelta(hours=1)
HANDED_LINK_LIFE = timedelta(days=3)
_SALT = "bandclock.account-link"


class BadLink(Refusal):
    def __init__(self) -> None:
        super().__init__("This link has been used or has expired.")


@dataclass(frozen=True)
class Link:
    """`user` is None if the link opens a new account. `onward` is the path to show afterwards."""

    email: str
    user: User | None
    onward: str


def mailed_link(email: str, *, onward: str = "") -> str:
    """The secret of a link that opens this address's account or resets it. It must go only to that address."""
    email = _clean_email(email)
    return _token(email, _account(email), MAILED_LINK_LIFE, onward)


def sign_up_link(actor: User, email: str) -> str:
    """For an official to hand over. It can never reach an account that exists."""
    if not actor.is_official:
        raise NotAllowed("Only an official of this installation can make a sign-up link.")
    email = _clean_email(email)
    if _account(email):
        raise Refusal("This address has an account. Only the server's operator can reset it.", field="email")
    return _token(email, None, HANDED_LINK_LIFE)


def vouches(invitation: Invitation) -> bool:
    """Whether an invitation may open an account. A bidder's may not, or a bidder could take a rival's address."""
    officials = invitation.auction.memberships.filter(role=Role.AUCTIONEER, revoked=False)
    return officials.filter(user=invitation.invited_by_id).exists()


def invited_link(invitation: Invitation, *, onward: str = "") -> str:
    if not vouches(invitation):
        raise NotAllowed("Ask the auctioneer for a sign-up link.")
    return _token(invitation.email, None, MAILED_LINK_LIFE, onward)


@transaction.atomic
def operator_link(email: str, *, start_afresh: bool = False) -> str:
    """For whoever runs the server. `start_afresh` first ends the password, the second factor and every session."""
    email = _clean_email(email)
    user = _account(email)
    if start_afresh:
        if user is None:
            raise Refusal(f"{email} has no account.")
        second_factor.remove(user)
        user.set_unusable_password()
        user.save(update_fields=["password"])
    return _token(email, user, HANDED_LINK_LIFE)


def operator_account(email: str, password: str | None = None, *, name: str, is_official: bool = False) -> User:
    """For commands run on the server, which need no link. Without a password, the account cannot sign in."""
    return User.objects.create_user(_clean_email(email), password, name=clean_name(name), is_official=is_official)


def open_link(token: str) -> Link:
    try:
        content = signing.loads(token, salt=_SALT)
    except signing.BadSignature:
        raise BadLink from None
    user = _account(content["email"])
    if content["until"] < time.time() or content["state"] != _state(user) or (user and not user.is_active):
        raise BadLink
    return Link(content["email"], user, content["onward"])


@transaction.atomic
def use_link(token: str, password: str, *, name: str = "") -> User:
    """Open the account, or replace its password. A second factor stays in force."""
    User.objects.select_for_update(no_key=True).filter(email=open_link(token).email).first()
    link = open_link(token)
    if link.user:
        return change_password(link.user, password)
    name = clean_name(name)
    _check_password(password, User(email=link.email, name=name))
    try:
        return User.objects.create_user(link.email, password, name=name)
    except IntegrityError:
        raise BadLink from None


def change_password(user: User, password: str) -> User:
    """This ends every session that was opened with the old one."""
    _check_password(password, user)
    user.set_password(password)
    user.save(update_fields=["password"])
    return user


def _check_password(password: str, user: User) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refusal(" ".join(error.messages), field="new_password") from None


def _clean_email(email: str) -> str:
    email = clean_text(email, "email", limit=254).lower()
    try:
        validate_email(email)
    except ValidationError:
        raise Refusal(f"{email} is not an email address.", field="email") from None
    return email


def _account(email: str) -> User | None:
    return User.objects.filter(email=email).first()


def _state(user: User | None) -> str:
    # Hashed again, since a link can be read and a session's own hash must stay on the server.
    return signing.Signer(salt=_SALT).signature(user.get_session_auth_hash() if user else "")


def _token(email: str, user: User | None, life: timedelta, onward: str = "") -> str:
    until = int(time.time() + life.total_seconds())
    return signing.dumps({"email": email, "state": _state(user), "until": until, "onward": onward}, salt=_SALT)
