"""Packages, options and licences drawn on their bands."""

from collections.abc import Iterator

from auction.award import Award
from frontend.band_plan import band_plan_svg
from frontend.charts import strip_svg
from wdp_core.assignment import Option, row_blocks
from wdp_core.feasibility import layout
from wdp_core.spectrum import PlacedCategory, Vector, mhz


def package_plans(award: Award, package: Vector) -> Iterator[tuple[str, str | None]]:
    """Each band with one way in which the package's lots could lie there, or None where they do not fit."""
    spectrum, counts = award.spectrum, award.spectrum.counts(package)
    bands = {
        band.id: {c.id: counts[c.id] for c in spectrum.placed_in(band.id) if c.id in counts} for band in spectrum.bands
    }
    for band, lots in bands.items():
        if lots or len(bands) <= 2:
            runs = layout(spectrum, [spectrum.vector(lots)])
            yield band, None if runs is None else band_plan_svg(spectrum, band, runs, title=f"Your lots in {band}")


def band_title(award: Award, band: str) -> str:
    return band if row_blocks(award.spectrum, band) else f"Band {band}"


def band_ends(award: Award, band: str) -> tuple[str, str]:
    if blocks := row_blocks(award.spectrum, band):
        return f"Block {blocks[0]}", f"Block {blocks[-1]}"
    placed = award.spectrum.band(band)
    return f"{mhz(placed.from_khz)} MHz", f"{mhz(placed.to_khz)} MHz"


def option_strip(award: Award, band: str, option: Option) -> str:
    spectrum, spans = award.spectrum, [(run.start, run.end) for run in option]
    if blocks := row_blocks(spectrum, band):
        return strip_svg(0, len(blocks), spans, ticks=True)
    placed = spectrum.band(band)
    for run in option:
        category = spectrum.categories[spectrum.index[run.category]]
        if isinstance(category, PlacedCategory) and run.end < run.end + category.duplex_khz <= placed.to_khz:
            spans.append((run.start + category.duplex_khz, run.end + category.duplex_khz))
    return strip_svg(placed.from_khz, placed.to_khz, spans)
