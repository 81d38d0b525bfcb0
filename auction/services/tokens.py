"""A regulator's API tokens. Each opens one auction, and only its hash is kept."""

import secrets
from datetime import timedelta

from django.db.models import QuerySet
from django.db.models.functions import Now

from auction.errors import Refusal
from auction.models import ApiToken, Auction, Role, User
from auction.rules.signatures import timestamp
from auction.rules.text import clean_name
from auction.services.acts import acting
from auction.services.members import token_hash

LONGEST_LIFE = timedelta(days=90)
MAX_TOKENS = 10
_PREFIX = "bandclock_"
"""Lets a scanner for leaked secrets recognise a token."""


def create_token(actor: User, auction: Auction, name: str, *, life: timedelta) -> tuple[ApiToken, str]:
    """The token, and its secret, which cannot be had again."""
    name = clean_name(name)
    if not timedelta(0) < life <= LONGEST_LIFE:
        raise Refusal(f"A token must last more than no time, and at most {LONGEST_LIFE.days} days.", field="life")
    with acting(actor, auction.pk, Role.REGULATOR) as act:
        assert act.membership is not None
        if live_tokens().filter(membership=act.membership).count() >= MAX_TOKENS:
            raise Refusal(f"You already have {MAX_TOKENS} tokens in use. Revoke one first.")
        secret = _PREFIX + secrets.token_urlsafe(32)
        token = act.membership.tokens.create(
            name=name, token_hash=token_hash(secret), created_at=act.now, expires_at=act.now + life
        )
        act.log("token.created", token=str(token.pk), name=name, expires_at=timestamp(token.expires_at))
        return token, secret


def revoke_token(actor: User, token: ApiToken) -> None:
    with acting(actor, token.membership.auction_id, Role.REGULATOR) as act:
        if not ApiToken.objects.filter(pk=token.pk, membership=act.membership, revoked=False).update(revoked=True):
            raise Refusal("This token is not yours, or has already been revoked.")
        act.log("token.revoked", token=str(token.pk))


def live_tokens() -> QuerySet[ApiToken]:
    holders = {"membership__revoked": False, "membership__user__is_active": True}
    return ApiToken.objects.filter(revoked=False, expires_at__gt=Now(), **holders)


def find_token(secret: str) -> ApiToken | None:
    tokens = live_tokens().select_related("membership__auction", "membership__user")
    return tokens.filter(token_hash=token_hash(secret)).first()
