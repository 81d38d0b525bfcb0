"""Which sums of money are acceptable, and how messages write them."""

from auction.award import Award
from auction.errors import Refusal
from wdp_core.problem import MAX_AMOUNT
from wdp_core.spectrum import Money


class BadAmount(Refusal):
    pass


_SYMBOLS = {"GBP": "£", "EUR": "€", "USD": "$", "JPY": "¥", "INR": "₹"}


def currency_sign(currency: str) -> str:
    """What stands before the figures: `£`, or `CHF` and a space that does not break."""
    return _SYMBOLS.get(currency, f"{currency}\N{NO-BREAK SPACE}" if currency[-1:].isalpha() else currency)


def money(award: Award, amount: Money) -> str:
    return f"{'−' if amount < 0 else ''}{currency_sign(award.currency)}{abs(amount):,}"


def check_amount(award: Award, amount: Money, *, unit: Money = 1, field: str = "amount") -> None:
    if type(amount) is not int:
        raise BadAmount("The amount must be a whole number of currency units.", field=field)
    if not 0 <= amount <= MAX_AMOUNT:
        raise BadAmount(f"The amount must be from 0 to {money(award, MAX_AMOUNT)}.", field=field)
    if amount % unit:
        raise BadAmount(f"{money(award, amount)} is not a multiple of the price unit, {unit:,}.", field=field)
