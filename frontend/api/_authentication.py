"""Bearer tokens."""

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated
from rest_framework.request import Request

from auction.models import ApiToken, User
from auction.services.tokens import find_token


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken]:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.lower() != "bearer":
            raise NotAuthenticated("Send the header “Authorization: Bearer TOKEN”.")
        if (token := find_token(secret.strip())) is None:
            raise AuthenticationFailed("The token is unknown, has expired or has been revoked.")
        return token.membership.user, token


class _BearerTokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "A regulator makes one on the auction's audit page."}
