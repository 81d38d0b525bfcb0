"""A robot's private values: the packages that it wants, what each is worth, and its budget."""

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from auction.award import Award
from auction.rules.packages import cap_uses, permitted
from wdp_core.feasibility import fits
from wdp_core.problem import MAX_AMOUNT
from wdp_core.spectrum import Money, PlacedCategory, Vector

_WALKS = 60
_MOST_CATEGORIES = 12


@dataclass(frozen=True)
class Valuation:
    """A package that is not listed is worth nothing. All amounts are multiples of the price unit."""

    values: Mapping[Vector, Money]
    budget: Money

    def most_for(self, package: Vector) -> Money:
        return min(self.values.get(package, 0), self.budget)


@lru_cache(maxsize=2_000)
def draw_valuation(award: Award, bidder: str, eligibility: int, seed: int) -> Valuation:
    """Lots of one group are substitutes, each worth less than the last. Pairs, and a mix of bands, are complements."""
    chance, unit = random.Random(f"{seed} {bidder}"), award.rules.price_unit
    wanted = _wanted_categories(award, bidder, chance)
    strength, fading, synergy = chance.uniform(1.6, 2.6), chance.uniform(0.75, 0.95), chance.uniform(0.05, 0.25)
    worth = {n: max(award.reserves[n], 10 * unit) * strength * chance.uniform(0.8, 1.2) for n in wanted}

    def value(package: Vector) -> Money:
        by_market: dict[object, list[float]] = {}
        for n in wanted:
            by_market.setdefault(_market(award, n), []).extend([worth[n]] * package[n])
        markets = [sorted(lots, reverse=True) for lots in by_market.values() if lots]
        alone = sum(lot * fading**rank for lots in markets for rank, lot in enumerate(lots))
        pairs = sum(worth[n] for n in wanted if package[n] > 1)
        return (
            min(math.floor((alone + synergy * (pairs + alone * (1 - 1 / len(markets)))) / unit), MAX_AMOUNT // unit)
            * unit
        )

    packages = sorted({p for _ in range(_WALKS) for p in _walk(award, bidder, eligibility, wanted, chance)})
    values = {package: amount for package in packages if (amount := value(package)) >= award.reserve_of(package)}
    budget = max(values.values(), default=0) * chance.randint(70, 130) // 100 // unit * unit
    return Valuation(values, budget)


def _market(award: Award, position: int) -> object:
    category = award.spectrum.categories[position]
    return (category.band, category.group) if isinstance(category, PlacedCategory) else category.id


def _wanted_categories(award: Award, bidder: str, chance: random.Random) -> list[int]:
    """One technology and what it needs, and plain categories, out of those that this bidder may bid for."""
    barred = {reservation.category for reservation in award.reservations if bidder not in reservation.bidders}
    open_to_it = {n: category for n, category in enumerate(award.spectrum.categories) if category.id not in barred}
    group_of = {n: category.group for n, category in open_to_it.items() if isinstance(category, PlacedCategory)}
    groups = {chance.choice(list(group_of.values()))} if group_of else set()
    for _ in award.needs:
        groups |= {need.needs for need in award.needs if need.group in groups}
    wanted = [n for n in open_to_it if n not in group_of or group_of[n] in groups]
    return sorted(chance.sample(wanted, min(len(wanted), _MOST_CATEGORIES)))


def _walk(award: Award, bidder: str, eligibility: int, wanted: list[int], chance: random.Random) -> list[Vector]:
    """The permitted packages met while adding random lots one by one. Some rules hold only again further on."""
    package, met, choices = award.spectrum.empty, [], list(wanted)
    for _ in range(chance.randint(1, 2 * len(wanted) + 4 + sum(minimum.lots for minimum in award.minimums))):
        if not choices:
            break
        position = chance.choice(choices)
        larger = (*package[:position], package[position] + 1, *package[position + 1 :])
        within = award.points_of(larger) <= eligibility and not any(u.exceeded for u in cap_uses(award, bidder, larger))
        if within and fits(award.spectrum, [larger]):
            package = larger
            met += [package] if permitted(award, bidder, package) else []
        else:
            choices.remove(position)
    return met
