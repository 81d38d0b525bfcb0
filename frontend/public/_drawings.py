"""An award's bands as figures for a page."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from django.utils.safestring import SafeString, mark_safe

from frontend.band_plan import band_plan_svg, category_ranges_svg
from wdp_core.feasibility import layout
from wdp_core.spectrum import Band, Run, Spectrum, Vector, mhz


class Figure(NamedTuple):
    title: str
    svg: SafeString


def band_title(band: Band) -> str:
    return f"Band {band.id}, {mhz(band.from_khz)}–{mhz(band.to_khz)} MHz"


def range_figures(spectrum: Spectrum, notes: Mapping[str, str] | None = None) -> list[Figure]:
    """Where each category may lie."""
    return [Figure(band_title(b), mark_safe(category_ranges_svg(spectrum, b.id, notes=notes))) for b in spectrum.bands]


def layout_figures(
    spectrum: Spectrum, packages: Sequence[Vector], holders: Mapping[str, str] | None = None
) -> list[Figure]:
    """One way in which these packages fit. `holders` names, by category, who has its lots."""
    runs = layout(spectrum, packages)
    if not runs:
        return []
    labels = {run: holders[run.category] for run in runs} if holders else {}
    return [plan_figure(spectrum, band.id, runs, labels) for band in spectrum.bands]


def plan_figure(spectrum: Spectrum, band_id: str, runs: Iterable[Run], labels: Mapping[Run, str]) -> Figure:
    title = next((band_title(band) for band in spectrum.bands if band.id == band_id), f"Blocks of {band_id}")
    return Figure(title, mark_safe(band_plan_svg(spectrum, band_id, runs, labels=labels, title=title)))
