"""Awards and clock histories for the pure rules."""

from auction.award_file import parse_award
from bidding.rules.history import ClockHistory
from tests.auctions import two_categories

EMPTY, A, B, AA, AB, ABB = (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (1, 2)

RULEBOOK_ROUNDS = [((100, 50), AA), ((130, 50), AB), ((140, 70), AB)]


def award_with(**rules):
    return parse_award(two_categories(**rules))


def history_of(award, eligibility, rounds):
    history = ClockHistory(eligibility)
    for prices, package in rounds:
        history = history.then(award, prices, package)
    return history
