"""Which sums of money are acceptable, and how messages write them."""

from auction.award import Award
from auction.errors import Refusal
from wdp_core.problem import MAX_AMOUNT
from wdp_core.spectrum import Money


class BadAmount(Refusal):
    pass


def money(award: Award, amount: Money) -> str:
    return f"{award.currency} {amount:,}".strip()


def check_amount(award: Award, amount: Money, *, unit: Money = 1, field: str = "amount") -> None:
    if type(amount) is not int:
        raise BadAmount("The amount must be a whole number of currency units.", field=field)
    if not 0 <= amount <= MAX_AMOUNT:
        raise BadAmount(f"The amount must be from 0 to {money(award, MAX_AMOUNT)}.", field=field)
    if amount % unit:
        raise BadAmount(f"{money(award, amount)} is not a multiple of the price unit, {unit:,}.", field=field)
