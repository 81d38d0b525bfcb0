"""Bands drawn as SVG, to put straight into a page: all text is escaped, and there are no styles or scripts.

Whatever a colour tells, a mark, a pattern or a line of the key tells too.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from frontend._plan_parts import (
    HIGHLIGHT,
    STRIP,
    draw_block_names,
    draw_frequencies,
    draw_key,
    draw_run,
    write,
    write_pair,
)
from frontend._svg import EDGE, INK, LINE, NARROWEST, PAPER, WASH, Drawing, element
from wdp_core.assignment import describe_run, row_blocks
from wdp_core.spectrum import Band, PlacedCategory, Run, Spectrum, mhz

_FILLS = ("#c5dbf2", "#c4e5d3", "#f7e0ae", "#dcd0ee", "#f3cdc7", "#c3e4e8", "#dfe3bb", "#e2d6cb")
_BAR = 10


class _Entry(NamedTuple):
    run: Run
    label: str
    highlighted: bool


def band_plan_svg(
    spectrum: Spectrum,
    band_id: str,
    runs: Iterable[Run],
    *,
    labels: Mapping[Run, str] | None = None,
    highlight: Collection[Run] | None = None,
    title: str = "",
) -> str:
    """A band, or a row of blocks, with its runs, their guard bands and a key. Runs of other bands are left out.

    `labels` names the holders of runs, and the runs in `highlight` stand out. `title` is the accessible name.
    """
    drawing, description = _band_plan(spectrum, band_id, runs, labels or {}, highlight or (), title)
    return str(drawing.svg(description))


def layout_svg(spectrum: Spectrum, runs: Sequence[Run]) -> str:
    """A document of its own with every band's plan, one under another."""
    parts, y = [], 16
    for band in spectrum.bands:
        drawing, description = _band_plan(spectrum, band.id, runs, {}, (), "")
        parts.append(element("text", f"Band {band.id}", x=24, y=y + 16, font_size=16, font_weight=600, fill=INK))
        parts.append(
            element("svg", drawing.svg(description), x=24, y=y + 28, width=752, height=drawing.y, overflow="visible")
        )
        y += drawing.y + 48
    paper = element("rect", width="100%", height="100%", fill=PAPER)
    frame = {"width": 800, "height": y, "viewBox": f"0 0 800 {y}", "font_family": "system-ui, sans-serif"}
    return (
        element("svg", element("title", "Band plan"), paper, *parts, xmlns="http://www.w3.org/2000/svg", **frame) + "\n"
    )


def category_ranges_svg(spectrum: Spectrum, band_id: str, *, notes: Mapping[str, str] | None = None) -> str:
    """Where in a band each category's lots may lie. `notes`, by category, are written under their names."""
    band, categories = spectrum.band(band_id), spectrum.placed_in(band_id)
    drawing = Drawing(f"Categories of band {band_id}", band.from_khz, band.to_khz)
    sentences, guarded = [], False
    for group, fill in _fills(category.group for category in categories).items():
        drawing.y += 6
        write(drawing, group, font_weight=700, font_size=14)
        for category in (c for c in categories if c.group == group):
            note = (notes or {}).get(category.id, "")
            reach = describe_run(spectrum, Run(category.id, category.from_khz, category.to_khz))
            detail = f"{mhz(category.lot_khz)} MHz lots, {reach}"
            write_pair(drawing, category.id, detail)
            write(drawing, note, fill=HIGHLIGHT, font_style="italic")
            guarded |= _draw_range(drawing, spectrum, category, fill)
            drawing.y += 6
            sentences.append(f"{category.id} ({group}): {detail}. {note}".strip())
    draw_frequencies(drawing)
    if guarded:
        draw_key(drawing, "", drawing.hatched, "Guard at the band's edge", "")
    return str(drawing.svg(" ".join(sentences)))


def _band_plan(
    spectrum: Spectrum,
    band_id: str,
    runs: Iterable[Run],
    labels: Mapping[Run, str],
    highlight: Collection[Run],
    title: str,
) -> tuple[Drawing, str]:
    band = next((band for band in spectrum.bands if band.id == band_id), None)
    placed = {category.id: category for category in spectrum.placed_in(band_id)}
    if band:
        blocks: Sequence[str] = ()
        drawing = Drawing(title or f"Plan of band {band_id}", band.from_khz, band.to_khz)
        fills = _fills(category.group for category in placed.values())
        fills = {category.id: fills[category.group] for category in placed.values()}
    else:
        blocks = row_blocks(spectrum, band_id)
        drawing = Drawing(title or f"Blocks of {band_id}", 0, len(blocks))
        fills = _fills(_row_categories(spectrum, band_id))
    entries = _joined(
        _Entry(run, labels.get(run, ""), run in highlight)
        for run in sorted(runs, key=lambda run: run.start)
        if run.category in fills
    )
    guards = list(_guards(spectrum, band, [(placed[run.category], run) for run, _, _ in entries])) if band else []

    drawing.bar(drawing.low, drawing.high, STRIP, fill=WASH, stroke=EDGE)
    if len(blocks) <= NARROWEST // 3:
        for edge in range(1, len(blocks)):
            drawing.add("line", x1=drawing.x(edge), x2=drawing.x(edge), y1=drawing.y, y2=drawing.y + STRIP, stroke=LINE)
    for start, end in guards:
        drawing.bar(start, end, STRIP, fill=drawing.hatched, stroke=EDGE)
    key = []
    # The key's marks must not be taken for the names of blocks or categories, nor, if it can be helped, for lots.
    lettered = any(map(str.isdecimal, blocks)) if blocks else all(len(category) > 1 for category in placed)
    for number, (run, label, highlighted) in enumerate(entries):
        mark = _letters(number) if lettered else str(number + 1)
        fill = HIGHLIGHT if highlighted else fills[run.category]
        detail = ", ".join(filter(None, [label and run.category, describe_run(spectrum, run)]))
        key.append((mark, fill, label or run.category, detail))
        for shift in sorted({0, placed[run.category].duplex_khz if band else 0}):
            if run.end + shift <= drawing.high:
                draw_run(drawing, run.start + shift, run.end + shift, *key[-1])
    drawing.y += STRIP
    if band:
        draw_frequencies(drawing)
    else:
        draw_block_names(drawing, blocks)
    for line in key:
        draw_key(drawing, *line)
    sentences = [f"{name}: {detail}{' (highlighted)' * (fill == HIGHLIGHT)}." for _, fill, name, detail in key]
    if guards:
        draw_key(drawing, "", drawing.hatched, "Guard band", "")
        sentences.append("Guards: " + ", ".join(f"{mhz(start)}–{mhz(end)} MHz" for start, end in guards) + ".")
    return drawing, " ".join(sentences) or "No lots are placed."


def _row_categories(spectrum: Spectrum, row: str) -> list[str]:
    sharing = [list(spectrum.counts(limit.weights)) for limit in spectrum.limits if limit.id == row and limit.blocks]
    return sharing[0] if sharing else [row]


def _fills(names: Iterable[str]) -> dict[str, str]:
    return {name: _FILLS[number % len(_FILLS)] for number, name in enumerate(dict.fromkeys(names))}


def _letters(number: int) -> str:
    """a, b … z, aa …"""
    return (_letters(number // 26 - 1) if number >= 26 else "") + chr(ord("a") + number % 26)


def _joined(entries: Iterable[_Entry]) -> list[_Entry]:
    """Touching runs that nothing tells apart are drawn as one."""
    joined: list[_Entry] = []
    for entry in entries:
        last = joined[-1] if joined else None
        if last and last[1:] == entry[1:] and (last.run.category, last.run.end) == entry.run[:2]:
            joined[-1] = last._replace(run=last.run._replace(end=entry.run.end))
        else:
            joined.append(entry)
    return joined


def _guards(spectrum: Spectrum, band: Band, runs: Sequence[tuple[PlacedCategory, Run]]) -> Iterator[tuple[int, int]]:
    """The stretches, low to high, that edge guards and separations keep clear and that no run covers."""
    kept = []
    ends: dict[PlacedCategory, int] = {}
    for category, run in runs:
        kept.append((band.from_khz, band.from_khz + band.guard_below(category.group)))
        kept.append((band.to_khz - band.guard_above(category.group), band.to_khz))
        kept += ((end, end + spectrum.distance(lower, category)) for lower, end in ends.items())
        ends[category] = run.end
    changes = [(at, step, 0) for start, end in kept for at, step in ((start, 1), (end, -1))]
    changes += [(at, 0, step) for _, run in runs for at, step in ((run.start, 1), (run.end, -1))]
    guards = covers = 0
    since = None
    for at, here in groupby(sorted(changes), key=lambda change: change[0]):
        for _, guard, cover in here:
            guards, covers = guards + guard, covers + cover
        if guards and not covers:
            since = at if since is None else since
        elif since is not None:
            yield since, at
            since = None


def _draw_range(drawing: Drawing, spectrum: Spectrum, category: PlacedCategory, fill: str) -> bool:
    """Returns whether an edge guard takes part of the range."""
    low, high = spectrum.usable_range(category)
    guarded = (low, high) != (category.from_khz, category.to_khz)
    drawing.bar(drawing.low, drawing.high, _BAR, fill=WASH, stroke=LINE)
    if guarded:
        drawing.bar(category.from_khz, category.to_khz, _BAR, fill=drawing.hatched, stroke=EDGE)
    drawing.bar(low, high, _BAR, fill=fill, stroke=INK)
    if category.duplex_khz and high + category.duplex_khz <= drawing.high:
        drawing.bar(
            low + category.duplex_khz, high + category.duplex_khz, _BAR, fill=fill, stroke=INK, stroke_dasharray="3 2"
        )
    drawing.y += _BAR + 2
    return guarded
