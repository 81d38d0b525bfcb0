"""An award: the spectrum for sale, its reserves and points, and the rules that the regulator chose."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from wdp_core.problem import Bid, Problem
from wdp_core.spectrum import Money, Spectrum, Vector, dot


@dataclass(frozen=True, kw_only=True)
class Rules:
    price_unit: Money = 1
    deposit_per_point: Money = 1
    max_points: int | None = None
    activity: Literal["points", "revealed-preference", "garp"] = "points"
    disclosure: Literal["aggregate", "excess", "prices-only"] = "aggregate"
    extensions: int = 2
    extension_seconds: int = 30 * 60
    increment: Literal["flat", "scaled"] = "flat"
    increment_percent: Fraction = Fraction(10)
    least_increment_percent: Fraction = Fraction(5)
    greatest_increment_percent: Fraction = Fraction(20)
    max_packages: int = 4_000
    cap: Literal["relative", "absolute", "revealed-preference"] = "relative"
    reserve: Literal["floor", "reserve-bidder"] = "floor"
    core_weights: Literal["equal", "reserve"] = "equal"


@dataclass(frozen=True, kw_only=True)
class SpectrumCap:
    """A bound on a weighted sum of one bidder's lots and existing holdings. With `in_khz`, all three are kHz."""

    name: str
    weights: Vector
    max: int
    in_khz: bool = False
    bidder: str | None = None
    holdings: tuple[tuple[str, int], ...] = ()


@dataclass(frozen=True)
class Reservation:
    """Only these bidders may bid for the category."""

    category: str
    bidders: tuple[str, ...]


@dataclass(frozen=True)
class Minimum:
    """A package with any lot of these categories has at least this many of them."""

    categories: tuple[str, ...]
    lots: int


@dataclass(frozen=True)
class GroupNeed:
    """A package with lots of `group` in a band also has lots of `needs` in that band."""

    group: str
    needs: str


@dataclass(frozen=True)
class UnmixedGroups:
    """A package has lots of at most one of these groups."""

    groups: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Award:
    name: str
    currency: str
    spectrum: Spectrum
    reserves: Vector
    points: Vector
    rules: Rules = field(default_factory=Rules)
    timezone: str = "UTC"
    description: str = ""
    caps: tuple[SpectrumCap, ...] = ()
    reservations: tuple[Reservation, ...] = ()
    minimums: tuple[Minimum, ...] = ()
    needs: tuple[GroupNeed, ...] = ()
    unmixed: tuple[UnmixedGroups, ...] = ()

    def reserve_of(self, package: Vector) -> Money:
        return dot(self.reserves, package)

    def points_of(self, package: Vector) -> int:
        return dot(self.points, package)

    def describe(self, package: Vector) -> str:
        """A package in words, such as `2 × A + 1 × B`."""
        return " + ".join(f"{lots} × {id_}" for id_, lots in self.spectrum.counts(package).items()) or "no lots"

    def problem(self, bids: tuple[Bid, ...], seed: str = "") -> Problem:
        """The principal stage on these bids, under this award's pricing rules."""
        return Problem(
            spectrum=self.spectrum,
            bids=bids,
            reserves=self.reserves,
            points=self.points,
            price_unit=self.rules.price_unit,
            reserve=self.rules.reserve,
            core_weights=self.rules.core_weights,
            seed=seed,
        )
