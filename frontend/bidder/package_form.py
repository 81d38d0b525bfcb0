"""A count of lots for each category. `bidder/parts/package_fields.html` draws it."""

from typing import Any

from django import forms

from auction.award import Award
from auction.errors import Refusal
from auction.rules.packages import MAX_LOTS
from frontend.bidder.catalogue import Item, Market, catalogue
from frontend.forms import Form
from wdp_core.spectrum import Vector


class PackageForm(Form):
    """An empty field is no lots. With a `market` the table shows prices; `bidder` marks categories kept from it."""

    def __init__(
        self,
        award: Award,
        data: Any = None,
        *,
        start: Vector | None = None,
        market: Market | None = None,
        bidder: str | None = None,
    ) -> None:
        super().__init__(data)
        self.award, self.market, self._bidder = award, market, bidder
        self._start = start or award.spectrum.empty
        for index, category in enumerate(award.spectrum.ids):
            problem = f"Enter the lots of {category} as a whole number, such as 0 or 2."
            self.fields[_name(index)] = forms.IntegerField(
                label=f"Lots of {category}",
                required=False,
                min_value=0,
                max_value=MAX_LOTS,
                initial=self._start[index] or None,
                error_messages=dict.fromkeys(("invalid", "min_value", "max_value"), problem),
            )

    @property
    def package(self) -> Vector:
        """The starting package until the form is sent. A field that cannot be read counts as no lots."""
        if not self.is_bound:
            return self._start
        self.is_valid()
        return tuple(self.cleaned_data.get(_name(index)) or 0 for index in range(len(self._start)))

    @property
    def unreadable(self) -> list[str]:
        """The errors of fields that do not hold a count."""
        fields = (self[_name(index)] for index in range(len(self._start)))
        return [str(message) for field in fields for e in field.errors.as_data() if e.code for message in e.messages]

    @property
    def groups(self) -> list[tuple[str, list[tuple[Item, forms.BoundField, int, int]]]]:
        """Under each title: the category, its field, its lots and their cost."""
        package = self.package
        return [
            (title, [(i, self[_name(i.index)], package[i.index], package[i.index] * (i.price or 0)) for i in items])
            for title, items in catalogue(self.award, market=self.market, bidder=self._bidder).items()
        ]

    def refuse(self, refusal: Refusal, *, field: str = "") -> None:
        index = self.award.spectrum.index.get(refusal.field)
        if index is None:
            super().refuse(refusal, field=field)
        else:
            # Django drops the value of a field that has an error, but this one is still part of the package.
            lots = self.cleaned_data.get(_name(index))
            self.add_error(_name(index), str(refusal))
            self.cleaned_data[_name(index)] = lots


def _name(index: int) -> str:
    return f"lots-{index}"
