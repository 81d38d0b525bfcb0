"""The demonstration: one auction to bid in against robots, and one to run as the auctioneer."""

import base64
import hmac

from django.conf import settings
from django.db import transaction

from auction.examples import example_text
from auction.models import Auction, Role, Stage, User
from auction.rules.timetable import Timetable
from auction.services.accounts import operator_account
from auction.services.auctions import create_auction, set_timetable
from auction.services.deposits import record_deposit
from auction.services.members import accept_invitation, invite
from auction.services.registration import apply, qualify
from bidding.services.start import start_auction
from frontend.robots.seating import fill_seats, full_deposit

_REASON = "Demonstration"
_ROBOT_SEED = 1
_HOURS = 3600
_UNATTENDED = Timetable(
    clock_seconds=12 * _HOURS,
    break_seconds=0,
    supplementary_seconds=12 * _HOURS,
    assignment_seconds=12 * _HOURS,
    close_early=True,
    autopilot=True,
)
"""Rounds wait for the newcomer and close as soon as the newcomer has bid."""


def prepare_demo() -> list[str]:
    """Make whatever is missing, and return the sign-ins to print. A finished auction gets a fresh one beside it."""
    with transaction.atomic():
        auctioneer, bidder, regulator = (_account(name) for name in ("Auctioneer", "Bidder", "Regulator"))
        running = Auction.objects.filter(memberships__user=auctioneer).exclude(stage=Stage.COMPLETE)
        if not running.filter(memberships__user=bidder).exists():
            auction = _auction("Bid against robots", auctioneer, regulator)
            applicant = apply(bidder, auction, "Your company")
            record_deposit(auctioneer, applicant, full_deposit(auction.award), reference="Initial deposit")
            qualify(auctioneer, applicant, reason=_REASON)
            fill_seats(auctioneer, auction, seats=4, seed=_ROBOT_SEED)
            set_timetable(auctioneer, auction, _UNATTENDED, reason=_REASON)
            start_auction(auctioneer, auction, reason=_REASON)
        if not running.exclude(memberships__user=bidder).exists():
            fill_seats(auctioneer, _auction("Run an auction", auctioneer, regulator), seats=4, seed=_ROBOT_SEED)
    uses = {bidder: "bid against three robots", auctioneer: "run an auction", regulator: "audit both"}
    return [f"{user.email:24}{_password(user.email)}   {use}" for user, use in uses.items()]


def _account(name: str) -> User:
    email = f"{name.lower()}@example.org"
    existing = User.objects.filter(email=email).first()
    return existing or operator_account(email, _password(email), name=name, is_official=name == "Auctioneer")


def _password(email: str) -> str:
    """Derived from this installation's secret key, so that it is no default and a restart can print it again."""
    code = base64.b32encode(hmac.digest(settings.SECRET_KEY.encode(), f"demo {email}".encode(), "sha256")).decode()
    return "-".join(code[start : start + 4] for start in range(0, 16, 4)).lower()


def _auction(name: str, auctioneer: User, regulator: User) -> Auction:
    award_text = example_text("demo").replace('name = "Demonstration award"', f'name = "Demonstration: {name.lower()}"')
    auction = create_auction(auctioneer, award_text, mock=True)
    accept_invitation(regulator, invite(auctioneer, auction, regulator.email, Role.REGULATOR))
    return auction
