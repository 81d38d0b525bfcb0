"""Caps and minimums that no package can meet. What is refused here is certain to be impossible."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations_with_replacement
from math import comb

from auction._input import quoted
from auction.award import Award, SpectrumCap
from auction.award_file._document import Document
from auction.award_file._lines import KeyPath
from auction.award_file._tables import CapTable, CategoryTable, MinimumTable
from wdp_core.spectrum import PlacedCategory, Spectrum, Vector, mhz

_MOST_TRIALS = 300
"""How many packages are tried against the band plan, for all minimums together."""
_MOST_TRIAL_LOTS = 8
_MOST_STEPS = 1_000_000
"""Minimums times their categories times caps and limits. Past this, the remaining minimums are taken on trust."""


def check_package_rules(document: Document, award: Award) -> None:
    caps = [(path, cap) for (path, _), cap in zip(document.each("cap", CapTable), award.caps, strict=True)]
    for path, cap in caps:
        _check_cap(document, path, cap)
    paths = [(*path, "lots") for path, _ in document.each("minimum", MinimumTable)]
    paths += [(*path, "min_lots") for path, table in document.each("category", CategoryTable) if table.min_lots > 1]
    if paths:
        _check_minimums(document, award, paths, caps)


def _check_minimums(
    document: Document, award: Award, paths: list[KeyPath], caps: list[tuple[KeyPath, SpectrumCap]]
) -> None:
    from wdp_core.feasibility import fits, most_lots  # loads the kernels, which most awards load without

    spectrum = award.spectrum
    alone = most_lots(spectrum)
    trials, steps = _MOST_TRIALS, 0
    for path, minimum in zip(paths, award.minimums, strict=True):
        if steps > _MOST_STEPS:
            return
        steps += len(minimum.categories) * (1 + len(caps) + len(spectrum.limits))
        lots = minimum.lots
        most = {index: alone[index] for index in map(spectrum.index.__getitem__, minimum.categories)}
        possible = max(most.values()) >= lots
        if not possible and _room_at_most(spectrum, most) >= lots:
            ways = comb(len(most) + lots - 1, lots) if lots <= _MOST_TRIAL_LOTS else trials + 1
            possible = ways > trials or any(fits(spectrum, [mix]) for mix in _mixes(spectrum, list(most), lots))
            trials -= ways if ways <= trials else 0
        if not possible:
            document.fault(path, f"{lots:,} of these lots never fit in one package")
            continue
        for cap_path, cap in caps:
            if cap.bidder is None and _count_within(((cap.weights[i], n) for i, n in most.items()), cap.max) < lots:
                limit = f"{document.mention(_max_key(cap_path, cap))}, {_figure(cap, cap.max)}"
                document.fault(path, f"any {lots:,} of these lots break {limit}")


def _check_cap(document: Document, path: KeyPath, cap: SpectrumCap) -> None:
    lightest = min(filter(None, cap.weights))
    # Keeping one bidder out of some categories is a fair use of a cap; keeping it out of all is not.
    covers_all = all(cap.weights)
    smallest = f"the smallest lot that it counts is {_figure(cap, lightest)}"
    if cap.max < lightest and (covers_all or cap.bidder is None):
        key = "lot_mhz" if cap.in_khz else "weights"
        document.fault(_max_key(path, cap), f"no package can meet {_figure(cap, cap.max)}: by {key}, {smallest}")
        return
    for bidder, held in cap.holdings:
        if covers_all and held + lightest > cap.max:
            limit = f"{_max_key(path, cap)[-1]} is {_figure(cap, cap.max)}"
            cause = f"no package of {quoted(bidder)} can meet the cap: it holds {_figure(cap, held)}, {limit}"
            document.fault((*path, "holdings_mhz" if cap.in_khz else "holdings"), f"{cause}, and {smallest}")


def _max_key(path: KeyPath, cap: SpectrumCap) -> KeyPath:
    return (*path, "max_mhz" if cap.in_khz else "max")


def _figure(cap: SpectrumCap, value: int) -> str:
    return f"{mhz(value)} MHz" if cap.in_khz else f"{value:,}"


def _count_within(kinds: Iterable[tuple[int, int]], room: int) -> int:
    """The most lots whose weights fit the room, from kinds given as (weight, lots)."""
    count = 0
    for weight, lots in sorted(kinds):
        taken = min(lots, room // weight) if weight else lots
        count, room = count + taken, room - taken * weight
    return count


def _room_at_most(spectrum: Spectrum, most: dict[int, int]) -> int:
    """A bound on the lots of these categories in one package, from the bands' widths and each limit."""
    kinds: dict[str, list[tuple[int, int]]] = {}
    total = 0
    for index, lots in most.items():
        if isinstance(category := spectrum.categories[index], PlacedCategory):
            kinds.setdefault(category.band, []).append((category.lot_khz, lots))
        else:
            total += lots
    total += sum(_count_within(kinds[b.id], b.to_khz - b.from_khz) for b in spectrum.bands if b.id in kinds)
    limits = (_count_within(((limit.weights[i], n) for i, n in most.items()), limit.max) for limit in spectrum.limits)
    return min([total, *limits])


def _mixes(spectrum: Spectrum, indexes: Sequence[int], lots: int) -> Iterator[Vector]:
    for mix in combinations_with_replacement(indexes, lots):
        yield spectrum.vector({spectrum.ids[index]: mix.count(index) for index in mix})
