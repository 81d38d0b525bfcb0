"""Which packages a bidder may bid for at all, whatever the round."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from auction.award import Award, SpectrumCap
from auction.errors import Refusal
from wdp_core.feasibility import conflict, fits
from wdp_core.spectrum import PlacedCategory, Vector, dot, mhz

MAX_LOTS = 10**9


class MalformedPackage(Refusal):
    pass


class DoesNotFit(Refusal):
    pass


class OverSpectrumCap(Refusal):
    pass


class ReservedCategory(Refusal):
    pass


class BelowMinimumLots(Refusal):
    pass


class MissingGroup(Refusal):
    pass


class MixedGroups(Refusal):
    pass


def package_from(award: Award, counts: Mapping[str, int]) -> Vector:
    """The package that counts by category id describe."""
    for category, lots in counts.items():
        if category not in award.spectrum.index:
            raise MalformedPackage(f"There is no category {category!r} in this award.")
        if type(lots) is not int or not 0 <= lots <= MAX_LOTS:
            raise MalformedPackage(
                f"The number of lots of {category} must be a whole number from 0 to {MAX_LOTS:,}.", field=category
            )
    return award.spectrum.vector(counts)


@dataclass(frozen=True)
class CapUse:
    """How much of a spectrum cap a package takes, beside what the bidder already holds."""

    cap: SpectrumCap
    used: int
    held: int

    @property
    def exceeded(self) -> bool:
        return self.used > 0 and self.used + self.held > self.cap.max

    def amount(self, value: int) -> str:
        return f"{mhz(value)} MHz" if self.cap.in_khz else f"{value:,}"


def cap_uses(award: Award, bidder: str, package: Vector) -> list[CapUse]:
    return [
        CapUse(cap, dot(cap.weights, package), dict(cap.holdings).get(bidder, 0))
        for cap in award.caps
        if cap.bidder in (None, bidder)
    ]


def package_faults(award: Award, bidder: str, package: Vector) -> list[Refusal]:
    """Every package rule that the package breaks. The empty package breaks none."""
    counts = award.spectrum.counts(package)
    if not counts:
        return []
    return [
        *_fit_faults(award, package),
        *_cap_faults(award, bidder, package),
        *_category_faults(award, bidder, counts),
        *_group_faults(award, counts),
    ]


def permitted(award: Award, bidder: str, package: Vector) -> bool:
    """Whether `package_faults` is empty, without the work of explaining why not."""
    counts = award.spectrum.counts(package)
    others = (
        _cap_faults(award, bidder, package),
        _category_faults(award, bidder, counts),
        _group_faults(award, counts),
    )
    return all(next(faults, None) is None for faults in others) and fits(award.spectrum, [package])


def _fit_faults(award: Award, package: Vector) -> Iterator[Refusal]:
    if not fits(award.spectrum, [package]) and (found := conflict(award.spectrum, [package])):
        yield DoesNotFit(f"The package does not fit. {found.reason}")


def _cap_faults(award: Award, bidder: str, package: Vector) -> Iterator[Refusal]:
    for use in cap_uses(award, bidder, package):
        if use.exceeded:
            held = f" and you already hold {use.amount(use.held)}" if use.held else ""
            yield OverSpectrumCap(
                f"The package counts {use.amount(use.used)} towards the cap “{use.cap.name}”{held}; "
                f"the cap is {use.amount(use.cap.max)}."
            )


def _category_faults(award: Award, bidder: str, counts: Mapping[str, int]) -> Iterator[Refusal]:
    for reservation in award.reservations:
        if reservation.category in counts and bidder not in reservation.bidders:
            yield ReservedCategory(f"{reservation.category} is reserved for other bidders.", field=reservation.category)
    for minimum in award.minimums:
        lots = sum(counts.get(category, 0) for category in minimum.categories)
        if 0 < lots < minimum.lots:
            yield BelowMinimumLots(
                f"A package with any of {', '.join(minimum.categories)} needs at least {minimum.lots} such lots; "
                f"this one has {lots}."
            )


def _group_faults(award: Award, counts: Mapping[str, int]) -> Iterator[Refusal]:
    categories = (award.spectrum.categories[award.spectrum.index[category]] for category in counts)
    used = {(c.band, c.group) for c in categories if isinstance(c, PlacedCategory)}
    for need in award.needs:
        for band, group in sorted(used):
            if group == need.group and (band, need.needs) not in used:
                yield MissingGroup(
                    f"{need.group} lots in the band {band} need at least one {need.needs} lot there too."
                )
    for unmixed in award.unmixed:
        mixed = sorted({group for _, group in used} & set(unmixed.groups))
        if len(mixed) > 1:
            yield MixedGroups(f"One package may not mix {' and '.join(mixed)} lots.")
