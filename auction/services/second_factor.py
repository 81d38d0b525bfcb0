"""Authenticator apps (TOTP) and their recovery codes. Each code works once."""

import base64
import hashlib
import re
import secrets

from django.db import transaction
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from auction.errors import Refusal
from auction.models import User

RECOVERY_CODES = 10
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"


class WrongCode(Refusal):
    def __init__(self) -> None:
        super().__init__("The code is wrong, or has been used. Enter the one that your app shows now.", field="code")


def new_key() -> str:
    return secrets.token_hex(20)


def app_address(user: User, key: str) -> str:
    """The `otpauth:` address that an app reads from a QR code."""
    return str(TOTPDevice(user=user, key=key).config_url)


def is_enrolled(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user).exists())


@transaction.atomic
def enrol(user: User, key: str, code: str, *, password: str) -> list[str]:
    """Make this key the user's second factor, in place of any other, and return new recovery codes."""
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if not user.check_password(password):
        raise Refusal("The password is wrong.", field="password")
    remove(user)
    if not TOTPDevice.objects.create(user=user, name="app", key=key).verify_token(_plain(code)):
        raise WrongCode
    # A new salt ends every session and link from before there was a second factor.
    user.set_password(password)
    user.save(update_fields=["password"])
    return renew_recovery_codes(user)


@transaction.atomic
def spend_code(user: User, code: str) -> bool:
    """Whether this is the app's current code or an unused recovery code."""
    device = TOTPDevice.objects.select_for_update().filter(user=user).first()
    if device is None:
        return False
    spent, _ = StaticToken.objects.filter(device__user=user, token=_digest(code)).delete()
    return bool(spent or device.verify_token(_plain(code)))


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    StaticDevice.objects.filter(user=user).delete()
    device = StaticDevice.objects.create(user=user, name="recovery")
    codes = [
        "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(4)) for _ in range(RECOVERY_CODES)
    ]
    StaticToken.objects.bulk_create(StaticToken(device=device, token=_digest(code)) for code in codes)
    return codes


def recovery_codes_left(user: User) -> int:
    return int(StaticToken.objects.filter(device__user=user).count())


def remove(user: User) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()


def _plain(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()


def _digest(code: str) -> str:
    """96 bits of the code's hash, which is what the library's column holds."""
    return base64.b64encode(hashlib.sha256(_plain(code).encode(errors="replace")).digest()[:12]).decode()
