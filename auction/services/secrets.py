"""Each auction's signing key and tie-break seed, sealed so that a copy of the database alone reveals neither."""

import json
import secrets
from dataclasses import dataclass, field

from cryptography.fernet import Fernet, InvalidToken
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from auction.models import Auction


@dataclass(frozen=True)
class Secrets:
    key: Ed25519PrivateKey = field(default_factory=Ed25519PrivateKey.generate, repr=False)
    seed: str = field(default_factory=lambda: secrets.token_hex(32), repr=False)

    def sealed(self) -> str:
        plain = json.dumps({"key": self.key.private_bytes_raw().hex(), "seed": self.seed})
        return Fernet(settings.BANDCLOCK_MASTER_KEY).encrypt(plain.encode()).decode()


def secrets_of(auction: Auction) -> Secrets:
    try:
        plain = json.loads(Fernet(settings.BANDCLOCK_MASTER_KEY).decrypt(auction.sealed_secrets))
    except InvalidToken:
        raise ImproperlyConfigured(
            f"The master key does not open auction {auction.pk}. Restore the keys that were saved with this database."
        ) from None
    return Secrets(Ed25519PrivateKey.from_private_bytes(bytes.fromhex(plain["key"])), plain["seed"])
