"""A winner's amounts for its assignment options. `bidder/parts/option_fields.html` draws it.

A band may have thousands of options, so one page of them is drawn and amounts for the others travel hidden.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator

from assignment.rules import OptionBids, Options
from auction.award import Award
from frontend.bidder.amounts import AmountField
from frontend.bidder.plans import band_ends, band_title, option_strip
from frontend.bidder.shown_bids import name_runs
from frontend.forms import Form
from wdp_core.assignment import Option, describe_run
from wdp_core.spectrum import Money, Run

_PAGE = 25
_FIELD = re.compile(r"amount-(0|[1-9][0-9]{0,5})-(0|[1-9][0-9]{0,6})")


@dataclass(frozen=True)
class _Row:
    number: int
    runs: list[str]
    strip: str
    name: str
    text: str
    errors: list[str]


@dataclass(frozen=True)
class _Filter:
    category: str
    name: str
    choices: list[tuple[str, str]]
    chosen: str


@dataclass(frozen=True)
class _Band:
    index: int
    title: str
    ends: tuple[str, str]
    count: int
    filters: list[_Filter]
    only_bids: bool
    turned: bool
    page: "Page[int]"
    rows: list[_Row]


class OptionBidForm(Form):
    def __init__(self, award: Award, options: Options, data: Any = None, *, start: OptionBids | None = None) -> None:
        super().__init__(data)
        self._award, self._bands = award, list(options.items())
        self._texts: dict[tuple[int, int], str] = {}
        for name, text in (data or {}).items():
            if (match := _FIELD.fullmatch(name)) and text.strip():
                band, position = int(match[1]), int(match[2])
                if band < len(self._bands) and position < len(self._bands[band][1]):
                    self._texts[band, position] = text
        for band, (band_id, listed) in enumerate(self._bands):
            if amounts := (start or {}).get(band_id):
                self._texts |= {
                    (band, n): f"{amounts[option]:,}" for n, option in enumerate(listed) if option in amounts
                }
        for band, position in sorted(self._texts):
            label = f"{self._bands[band][0]}, option {position + 1:,}"
            self.fields[_name(band, position)] = AmountField(award, label=label, required=False)

    @property
    def browsing(self) -> bool:
        """Whether the form was sent only to turn a page or to filter."""
        return "show" in self.data

    @property
    def has_amounts(self) -> bool:
        return bool(self._texts)

    @property
    def bids(self) -> OptionBids:
        bids: dict[str, dict[Option, Money]] = {}
        for band, position in self._texts:
            if amount := self.cleaned_data.get(_name(band, position)):
                band_id, listed = self._bands[band]
                bids.setdefault(band_id, {})[listed[position]] = amount
        return bids

    @cached_property
    def bands(self) -> list[_Band]:
        return [self._band(index) for index in range(len(self._bands))]

    @property
    def unseen(self) -> list[tuple[str, str]]:
        """The names and texts of amounts that are not on the pages drawn."""
        drawn = {row.name for band in self.bands for row in band.rows}
        return [(_name(*place), text) for place, text in self._texts.items() if _name(*place) not in drawn]

    def _band(self, index: int) -> _Band:
        band_id, listed = self._bands[index]
        filters, wanted = self._filters(index) if len(listed) > _PAGE else ([], set())
        only_bids = f"only-{index}" in self.data
        positions = [
            position
            for position, option in enumerate(listed)
            if wanted.issubset(option) and (not only_bids or (index, position) in self._texts)
        ]
        asked, _, number = self.data.get("show", "").partition("-")
        turned = asked == str(index)
        page = Paginator(positions, _PAGE).get_page(number if turned else self.data.get(f"page-{index}"))
        faulty = {n for band, n in self._texts if band == index and _name(band, n) in self.errors}
        rows = [
            _Row(
                number=position + 1,
                runs=name_runs(self._award, listed[position]),
                strip=option_strip(self._award, band_id, listed[position]),
                name=_name(index, position),
                text=self._texts.get((index, position), ""),
                errors=[str(error) for error in self.errors.get(_name(index, position), ())],
            )
            for position in sorted({*page, *faulty})
        ]
        title, ends = band_title(self._award, band_id), band_ends(self._award, band_id)
        return _Band(index, title, ends, len(listed), filters, only_bids, turned, page, rows)

    def _filters(self, index: int) -> tuple[list[_Filter], set[Run]]:
        """For each category, a choice of where its lots lie; and the runs chosen."""
        places: dict[str, dict[str, Run]] = {}
        for run in sorted({run for option in self._bands[index][1] for run in option}):
            places.setdefault(run.category, {})[f"{run.start}-{run.end}"] = run
        filters, wanted = [], set()
        for number, (category, runs) in enumerate(places.items()):
            name = f"place-{index}-{number}"
            choices = [(key, describe_run(self._award.spectrum, run)) for key, run in runs.items()]
            filters.append(_Filter(category, name, choices, chosen := self.data.get(name, "")))
            if chosen in runs:
                wanted.add(runs[chosen])
        return filters, wanted


def _name(band: int, position: int) -> str:
    return f"amount-{band}-{position}"
