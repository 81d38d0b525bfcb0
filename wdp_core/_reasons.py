"""Says in one sentence which rules a set of lots breaks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

from wdp_core._band_search import find_order
from wdp_core._geometry import BandGeometry, Holding, Slot, band_geometry
from wdp_core.errors import TooLarge
from wdp_core.spectrum import Limit, PlacedCategory, Spectrum, mhz

_Rule = tuple[str, Callable[[Spectrum], Spectrum]]
"""A rule in words, and how to lift it from a spectrum of one band."""

_MOST_NAMED = 8


def supply_reason(category: str, lots: int, supply: int) -> str:
    return f"{lots:,} × {category} is more than its supply of {supply:,}."


def limit_reason(spectrum: Spectrum, limits: Sequence[Limit], lots: Mapping[int, int]) -> str:
    clauses = []
    for limit in limits:
        counted = {column: n for column, n in lots.items() if n and limit.weights[column]}
        load = sum(limit.weights[column] * n for column, n in counted.items())
        named = _listed([f"{n:,} × {spectrum.ids[column]}" for column, n in counted.items()])
        verb = "count" if len(counted) > 1 else "counts"
        clauses.append(f"{named} {verb} as {load:,} towards the limit {limit.id}, which allows {limit.max:,}")
    return "; ".join(clauses) + "."


def band_reason(spectrum: Spectrum, geometry: BandGeometry, holdings: Sequence[Holding]) -> str:
    """For lots that do not fit. The first holding is the sentence's subject."""
    slots = [geometry.slots[position] for position, _, _ in holdings]
    subject, *others = (_named(slot, *held) for slot, (_, *held) in zip(slots, holdings, strict=True))
    categories = [slot.category for slot in slots]
    rules = _broken_rules(spectrum, geometry, holdings)
    low, high = min(c.from_khz for c in categories), max(c.to_khz for c in categories)
    width = sum(c.lot_khz * lots for c, (_, lots, _) in zip(categories, holdings, strict=True))
    span = f"{mhz(low)}–{mhz(high)} MHz"
    if not others:
        if rules:
            return f"{subject} does not fit in its range, {span}, because of {_listed(rules)}."
        return f"{subject} needs {mhz(width)} MHz, and its range, {span}, has only {mhz(high - low)} MHz."
    clash = f"{subject} does not fit with {_listed(others)}"
    if rules:
        return f"{clash} in {span}, because of {_listed(rules)}."
    if width > high - low:
        return f"{clash}: together they need {mhz(width)} MHz, and {span} has only {mhz(high - low)} MHz."
    return f"{clash}: however they lie within their ranges in {span}, two runs overlap."


def _named(slot: Slot, lots: int, holders: int) -> str:
    return f"{lots:,} × {slot.category.id}" + (f" for {holders} bidders" if holders > 1 else "")


def _listed(items: Sequence[str]) -> str:
    if len(items) > _MOST_NAMED:
        items = [*items[: _MOST_NAMED - 1], f"{len(items) - _MOST_NAMED + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _broken_rules(spectrum: Spectrum, geometry: BandGeometry, holdings: Sequence[Holding]) -> list[str]:
    """Lifts the rules one by one, and keeps each without which the lots would fit."""
    categories = [geometry.slots[position].category for position, _, _ in holdings]
    renumbered = [(position, lots, holders) for position, (_, lots, holders) in enumerate(holdings)]
    strict = Spectrum(tuple(categories), (geometry.band,), spectrum.separations, (), spectrum.vector_budget)
    rules = list(_rules(strict, categories))
    broken: list[str] = []
    for number, (words, lift) in enumerate(rules):
        lifted = lift(strict)
        try:
            needed = find_order(band_geometry(lifted, lifted.bands[0]), renumbered, patient=False) is not None
        except TooLarge:
            return broken + [words for words, _ in rules[number:]]
        if needed:
            broken.append(words)
        else:
            strict = lifted
    return broken


def _rules(spectrum: Spectrum, categories: Sequence[PlacedCategory]) -> Iterator[_Rule]:
    """The refinements come first, so that a separation is blamed where either would do."""
    band = spectrum.bands[0]
    groups = list(dict.fromkeys(c.group for c in categories))
    for c in categories:
        if c.raster_khz > 1:
            yield f"the {mhz(c.raster_khz)} MHz raster of {c.id}", partial(_changed, c.id, {"raster_khz": 1})
        if gap := c.licensee_gap_khz:
            yield f"the {mhz(gap)} MHz licensee gap of {c.id}", partial(_changed, c.id, {"licensee_gap_khz": 0})
    if len(ordered := [group for group in band.group_order if group in groups]) > 1:
        yield f"the order {' below '.join(ordered)}", lambda s: replace(s, bands=(replace(s.bands[0], group_order=()),))
    for group in groups:
        for edge, side, guard in (
            ("lower", "below", band.guard_below(group)),
            ("upper", "above", band.guard_above(group)),
        ):
            if guard:
                words = f"the {mhz(guard)} MHz guard that {group} keeps from the band's {edge} edge"
                yield words, partial(_unguarded, f"guards_{side}", group)
    for pair in combinations(groups, 2):
        if khz := spectrum.separation(*pair):
            yield f"the {mhz(khz)} MHz separation between {pair[0]} and {pair[1]}", partial(_unseparated, pair)


def _changed(category: str, changes: Mapping[str, Any], spectrum: Spectrum) -> Spectrum:
    return replace(
        spectrum, categories=tuple(replace(c, **changes) if c.id == category else c for c in spectrum.categories)
    )


def _unguarded(edge: str, group: str, spectrum: Spectrum) -> Spectrum:
    band = spectrum.bands[0]
    changes: dict[str, Any] = {edge: tuple(guard for guard in getattr(band, edge) if guard[0] != group)}
    return replace(spectrum, bands=(replace(band, **changes),))


def _unseparated(groups: tuple[str, str], spectrum: Spectrum) -> Spectrum:
    return replace(spectrum, separations=tuple(s for s in spectrum.separations if set(s.groups) != set(groups)))
