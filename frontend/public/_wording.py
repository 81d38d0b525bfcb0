"""An award's rules on packages, as sentences."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from auction.award import Award, SpectrumCap
from wdp_core.spectrum import Spectrum, Vector, mhz


def package_rules(award: Award) -> list[str]:
    """Bidders are named only where the award file, which is public, names them."""
    spectrum = award.spectrum
    return [
        *(_cap(spectrum, cap) for cap in award.caps),
        *(f"Only {listed(r.bidders)} may bid for {r.category}." for r in award.reservations),
        *(
            f"A package with any lot of {_some(spectrum, m.categories, 'or')} must have at least {m.lots:,} such lots."
            for m in award.minimums
        ),
        *(
            f"A package with {need.group} lots in a band must also have {need.needs} lots in that band."
            for need in award.needs
        ),
        *(f"A package may have lots of only one of the groups {listed(u.groups)}." for u in award.unmixed),
    ]


def listed(names: Iterable[str], last: str = "and") -> str:
    *first, final = list(names) or ["nobody"]
    return f"{', '.join(first)} {last} {final}" if first else final


def weighted(spectrum: Spectrum, weights: Vector, *, in_khz: bool = False) -> str:
    """Such as `1 for each lot of A or B, and 2 for each lot of C`."""
    alike: dict[int, list[str]] = {}
    for category, weight in spectrum.counts(weights).items():
        alike.setdefault(weight, []).append(category)
    parts = [f"{_size(w, in_khz)} for each lot of {_some(spectrum, ids, 'or')}" for w, ids in alike.items()]
    return ", and ".join(parts)


def percent(share: Fraction) -> str:
    return f"{(Decimal(share.numerator) / share.denominator).normalize():f}%"


def _cap(spectrum: Spectrum, cap: SpectrumCap) -> str:
    whose = f"{cap.bidder} may have" if cap.bidder else "each bidder may have"
    counting = weighted(spectrum, cap.weights, in_khz=cap.in_khz)
    if cap.in_khz and all(cap.weights) and spectrum.bands:
        counting = "every lot at its whole width"
    held = "; ".join(f"{name}, {_size(amount, cap.in_khz)}" for name, amount in cap.holdings)
    sentence = f"Under “{cap.name}”, {whose} at most {_size(cap.max, cap.in_khz)}, counting {counting}."
    return f"{sentence} These existing holdings count too: {held}." if held else sentence


def _some(spectrum: Spectrum, categories: Iterable[str], last: str) -> str:
    ids = list(categories)
    return "any category" if len(ids) == len(spectrum.ids) > 1 else listed(ids, last)


def _size(amount: int, in_khz: bool) -> str:
    return f"{mhz(amount)} MHz" if in_khz else f"{amount:,}"
