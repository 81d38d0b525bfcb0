"""Deposits, eligibility and associates."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from auction.award import Award, Rules
from wdp_core.spectrum import Money


def initial_eligibility(rules: Rules, deposit: Money) -> int:
    points = deposit // rules.deposit_per_point
    return points if rules.max_points is None else min(points, rules.max_points)


def called_deposit(highest_bid: Money, percent: int) -> Money:
    """The deposit that a call asks a bidder to hold in all."""
    return math.ceil(Fraction(highest_bid * percent, 100))


def named_bidders(award: Award) -> set[str]:
    """Every bidder that the award's package rules name."""
    names = {name for reservation in award.reservations for name in reservation.bidders}
    names |= {name for cap in award.caps for name, _ in cap.holdings}
    return names | {cap.bidder for cap in award.caps if cap.bidder is not None}


@dataclass(frozen=True)
class Overlap:
    """A party named by, or as, more than one applicant."""

    party: str
    applicants: tuple[str, ...]


def overlapping_associates(applicants: Iterable[tuple[str, Iterable[str]]]) -> list[Overlap]:
    """Each applicant is its name and its associates. Case, spacing and punctuation do not tell parties apart."""
    spelling: dict[str, str] = {}
    named_by: dict[str, list[str]] = defaultdict(list)
    for name, associates in applicants:
        parties = {re.sub(r"\W", "", party.casefold()) or party: party for party in (*associates, name)}
        for key, party in parties.items():
            spelling.setdefault(key, party)
            named_by[key].append(name)
    return [Overlap(spelling[key], tuple(sorted(names))) for key, names in sorted(named_by.items()) if len(names) > 1]
