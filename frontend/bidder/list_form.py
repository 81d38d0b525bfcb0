"""The amounts on one page of a supplementary list."""

from collections.abc import Iterable
from typing import Any

from frontend.bidder.amounts import AmountField
from frontend.bidder.worklist import Worklist, key_of
from frontend.forms import Form
from wdp_core.spectrum import Money, Vector


class ListForm(Form):
    """Each amount comes back beside the one that the page showed, which tells an edit from a row left alone."""

    def __init__(self, worklist: Worklist, data: Any = None, *, packages: Iterable[Vector] = ()) -> None:
        super().__init__(data)
        self._saved, award = worklist.amounts, worklist.standing.auction.award
        numbers = {package: number for number, package in enumerate(worklist.amounts, 1)}
        if data is not None:
            by_key = {key_of(package): package for package in worklist.amounts}
            packages = [by_key[key] for key in data.getlist("row") if key in by_key]
        self.packages = {key_of(package): package for package in packages}
        for key, package in self.packages.items():
            self.fields[f"amount-{key}"] = AmountField(award, label=f"Row {numbers[package]:,}")

    def text(self, key: str) -> str:
        """What the row's field should hold: what was typed there, or else the saved amount."""
        return str(self.data.get(f"amount-{key}", "")) if self._edited(key) else f"{self._saved[self.packages[key]]:,}"

    @property
    def edits(self) -> dict[Vector, Money]:
        """The changed amounts that can be read."""
        if not self.is_bound:
            return {}
        self.is_valid()
        read = ((key, self.cleaned_data.get(f"amount-{key}")) for key in self.packages if self._edited(key))
        return {self.packages[key]: amount for key, amount in read if amount is not None}

    @property
    def orphans(self) -> list[str]:
        """What was typed in rows that have since been taken off the list."""
        keys = self.data.getlist("row") if hasattr(self.data, "getlist") else ()
        return [self.data.get(f"amount-{key}", "") for key in keys if key not in self.packages and self._edited(key)]

    def _edited(self, key: str) -> bool:
        return self.is_bound and self.data.get(f"amount-{key}") != self.data.get(f"was-{key}")
