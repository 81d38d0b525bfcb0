"""What an award offers, band by band, and the conditions on what fits."""

from collections.abc import Iterator
from dataclasses import dataclass

from auction.award import Award
from frontend.public._drawings import Figure, band_title, range_figures
from frontend.public._wording import listed, weighted
from wdp_core.assignment import describe_run
from wdp_core.feasibility import most_lots
from wdp_core.spectrum import Category, Money, PlacedCategory, Run, Spectrum, mhz


@dataclass(frozen=True)
class CategoryLine:
    id: str
    lot: str
    conditions: list[str]
    most: int
    points: int
    reserve: Money


@dataclass(frozen=True)
class Catalogue:
    sections: dict[str, list[CategoryLine]]
    figures: list[Figure]
    conditions: list[str]

    @property
    def refined(self) -> list[CategoryLine]:
        return [line for lines in self.sections.values() for line in lines if line.conditions]


def catalogue(award: Award) -> Catalogue:
    spectrum = award.spectrum
    sections: dict[str, list[CategoryLine]] = {}
    for category, most, points, reserve in zip(
        spectrum.categories, most_lots(spectrum), award.points, award.reserves, strict=True
    ):
        placed = isinstance(category, PlacedCategory) and band_title(spectrum.band(category.band))
        line = CategoryLine(category.id, _lot(spectrum, category), list(_refinements(category)), most, points, reserve)
        sections.setdefault(placed or "Categories with a fixed supply", []).append(line)
    return Catalogue(sections, range_figures(spectrum), fit_conditions(spectrum))


def fit_conditions(spectrum: Spectrum) -> list[str]:
    """The separations, guards, orders and limits, each as a sentence."""
    conditions = [f"Lots for {listed(s.groups)} lie at least {mhz(s.khz)} MHz apart." for s in spectrum.separations]
    for band in spectrum.bands:
        for edge, guards in (("lower", band.guards_below), ("upper", band.guards_above)):
            conditions += (
                f"Lots for {group} keep {mhz(khz)} MHz from the {edge} edge of band “{band.id}”."
                for group, khz in guards
            )
        if band.group_order:
            conditions.append(f"In band “{band.id}”, the order from low to high is {listed(band.group_order)}.")
    for limit in spectrum.limits:
        row = f" They share one row of {len(limit.blocks):,} blocks." if limit.blocks else ""
        conditions.append(
            f"Limit {limit.id}: all that is sold comes to at most {limit.max:,}, "
            f"counting {weighted(spectrum, limit.weights)}.{row}"
        )
    return conditions


def _lot(spectrum: Spectrum, category: Category) -> str:
    if isinstance(category, PlacedCategory):
        reach = describe_run(spectrum, Run(category.id, category.from_khz, category.to_khz))
        return f"{mhz(category.lot_khz)} MHz for {category.group}, within {reach}"
    return f"One of the blocks {', '.join(category.blocks)}" if category.blocks else f"One of {category.supply:,} alike"


def _refinements(category: Category) -> Iterator[str]:
    if not isinstance(category, PlacedCategory):
        return
    if category.duplex_khz:
        yield f"Each lot has a twin {mhz(category.duplex_khz)} MHz above it."
    if category.raster_khz > 1:
        yield f"Lots start on steps of {mhz(category.raster_khz)} MHz from {mhz(category.from_khz)} MHz."
    if not category.contiguous:
        yield "Its lots need not be adjacent."
    if category.licensee_gap_khz:
        yield f"Different winners lie {mhz(category.licensee_gap_khz)} MHz apart."
