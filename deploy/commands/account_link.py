import argparse

from deploy.startup import database, migrate

NAME = "account-link"
HELP = "print a single-use link that creates an account or resets its password"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("email", help="the account's address")
    parser.add_argument(
        "--start-afresh",
        action="store_true",
        help="first end its password, its sessions and its second factor, for an account that is lost or stolen",
    )


def run(args: argparse.Namespace) -> int:
    with database():
        migrate()
        from auction.services import accounts
        from frontend.accounts.links import link_url

        token = accounts.operator_link(args.email, start_afresh=args.start_afresh)
        link = accounts.open_link(token)
    does = "resets the password of" if link.user else "creates an account for"
    print(f"This link {does} {link.email}. It works once, within {accounts.HANDED_LINK_LIFE.days} days.")
    print(link_url(token))
    return 0
