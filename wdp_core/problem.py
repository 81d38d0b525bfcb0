"""The principal stage as a problem to solve, and the shape of its answer."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from wdp_core.spectrum import Money, Spectrum, Vector

MAX_AMOUNT = 10**15
MAX_BIDDERS = 1_000
MAX_BIDS = 500_000
MAX_CATEGORIES = 1_000

Engine = Literal["auto", "dp", "mip"]


class Bid(NamedTuple):
    bidder: str
    package: Vector
    amount: Money


@dataclass(frozen=True)
class Problem:
    """Bids may come in any order and repeat a package; a bidder's highest on each package counts."""

    spectrum: Spectrum
    bids: tuple[Bid, ...]
    reserves: Vector
    points: Vector
    price_unit: Money = 1
    reserve: Literal["floor", "reserve-bidder"] = "floor"
    core_weights: Literal["equal", "reserve"] = "equal"
    seed: str = ""


@dataclass(frozen=True)
class Progress:
    """Where a solve stands: the best total found so far, and a bound that no total can pass."""

    step: str
    best: Money | None = None
    bound: Money | None = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to solve. None of it changes the result."""

    engine: Engine = "auto"
    threads: int = 1
    memory_mb: int = 768
    on_progress: Callable[[Progress], None] | None = None
    cancelled: Callable[[], bool] | None = None


@dataclass(frozen=True)
class Allocation:
    """A proved optimum: at most one bid for each bidder, sorted by bidder, with gross amounts."""

    bids: tuple[Bid, ...]
    engine: Literal["dp", "mip"]

    @property
    def total_bid(self) -> Money:
        return sum(bid.amount for bid in self.bids)


@dataclass(frozen=True)
class Winner:
    bidder: str
    package: Vector
    bid: Money
    reserve: Money
    vickrey_price: Money
    exact_price: Fraction
    base_price: Money


@dataclass(frozen=True)
class Coalition:
    """Winners whose exact prices add up to just their opportunity cost, and the bids that would win without them."""

    winners: tuple[str, ...]
    opportunity_cost: Money
    rival_bids: tuple[Bid, ...]


@dataclass(frozen=True)
class Outcome:
    winners: tuple[Winner, ...]
    coalitions: tuple[Coalition, ...]
    engine: Literal["dp", "mip"]

    @property
    def total_bid(self) -> Money:
        return sum(winner.bid for winner in self.winners)
