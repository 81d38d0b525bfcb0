"""A sum of money as people type it."""

from typing import Any

from django import forms

from auction.award import Award
from auction.errors import Refusal
from auction.sheets import parse_amount
from wdp_core.spectrum import Money


class AmountField(forms.Field):
    """Its errors start with its label, since a page may hold many."""

    widget = forms.TextInput(attrs={"class": "amount", "inputmode": "numeric", "autocomplete": "off"})

    def __init__(self, award: Award, **options: Any) -> None:
        super().__init__(**options)
        self._currency = award.currency
        self.error_messages = {**self.error_messages, "required": f"{self.label}: enter an amount."}

    def to_python(self, value: str | None) -> Money | None:
        if not value or value.isspace():
            return None
        try:
            return parse_amount(value, currency=self._currency)
        except Refusal as refusal:
            raise forms.ValidationError(f"{self.label}: {str(refusal).rstrip('.')}.") from None
