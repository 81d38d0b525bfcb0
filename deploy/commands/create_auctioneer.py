import argparse
import secrets

from auction.errors import Refusal
from deploy.startup import database, migrate

NAME = "create-auctioneer"
HELP = "make an account that may create auctions, and print its first password"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("email", help="the address to sign in with")
    parser.add_argument("--name", default="Auctioneer", help="the name on the record (default: %(default)s)")


def run(args: argparse.Namespace) -> int:
    with database():
        migrate()
        password = _create(args.email.strip().lower(), args.name)
    print(f"Email:    {args.email.strip().lower()}\nPassword: {password}")
    print("The password is not shown again. Sign in and change it.")
    return 0


def _create(email: str, name: str) -> str:
    from django.core.exceptions import ValidationError
    from django.core.validators import validate_email
    from django.db import IntegrityError

    from auction.models import User
    from auction.rules.text import clean_name, clean_text

    password = secrets.token_urlsafe(18)
    try:
        validate_email(clean_text(email, "email", limit=254))
        User.objects.create_user(email, password, name=clean_name(name, "name"), is_official=True)
    except ValidationError:
        raise Refusal(f"{email} is not an email address.") from None
    except IntegrityError:
        # Anyone may register any address, so an existing account is never promoted.
        raise Refusal(f"There is already an account for {email}. Use another address.") from None
    return password
