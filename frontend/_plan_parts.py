"""The parts of a band plan: runs, axes, the key and text."""

from collections.abc import Sequence
from itertools import count

from frontend._svg import CHARACTER, EDGE, INK, LINE_HEIGHT, MUTED, NARROWEST, PAPER, Drawing, element, wrapped
from wdp_core.spectrum import mhz

HIGHLIGHT = "#17579b"
STRIP = 36
_KEY_INDENT = 32


def draw_run(drawing: Drawing, start: int, end: int, mark: str, fill: str, name: str, detail: str) -> None:
    highlighted = fill == HIGHLIGHT
    drawing.bar(
        start, end, STRIP, element("title", f"{name}: {detail}"), fill=fill, stroke=INK, stroke_width=1 + highlighted
    )
    # A drawing of its own clips the mark where the run is too narrow for it.
    letter = element(
        "text", mark, x="50%", y=23, text_anchor="middle", font_weight=600, fill=PAPER if highlighted else INK
    )
    drawing.add(
        "svg",
        letter,
        x=drawing.x(start),
        y=drawing.y,
        width=f"{drawing.share(end - start):.3%}",
        height=STRIP,
        pointer_events="none",
    )


def draw_frequencies(drawing: Drawing) -> None:
    ends = [(drawing.low, mhz(drawing.low), "start"), (drawing.high, f"{mhz(drawing.high)} MHz", "end")]
    label = (len(mhz(drawing.high)) + 2) * CHARACTER / NARROWEST
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(
        step
        for step in steps
        if drawing.share(step) * NARROWEST >= (len(mhz(drawing.high // step * step + step)) + 2) * CHARACTER
    )
    left, right = (len(text) * CHARACTER / NARROWEST + label / 2 for _, text, _ in ends)
    ticks = range(drawing.low // step * step + step, drawing.high, step)
    for at in (drawing.low, *ticks, drawing.high):
        drawing.add("line", x1=drawing.x(at), x2=drawing.x(at), y1=drawing.y, y2=drawing.y + 5, stroke=EDGE)
    named = [(at, mhz(at), "middle") for at in ticks if left <= drawing.share(at - drawing.low) <= 1 - right]
    for at, text, anchor in ends + named:
        drawing.add("text", text, x=drawing.x(at), y=drawing.y + 18, text_anchor=anchor, font_size=12, fill=MUTED)
    drawing.y += 26


def draw_block_names(drawing: Drawing, blocks: Sequence[str]) -> None:
    widest = (max(map(len, blocks)) + 1) * CHARACTER
    every = int(widest * len(blocks) // NARROWEST) + 1
    for block in range((every - 1) // 2, len(blocks) - every // 2, every):
        drawing.add(
            "text",
            blocks[block],
            x=drawing.x(block + 0.5),
            y=drawing.y + 16,
            text_anchor="middle",
            font_size=12,
            fill=MUTED,
        )
    drawing.y += 24


def draw_key(drawing: Drawing, mark: str, fill: str, name: str, detail: str) -> None:
    highlighted = fill == HIGHLIGHT
    drawing.y += 4
    drawing.add(
        "rect",
        x=0.5,
        y=drawing.y + 1,
        width=24,
        height=16,
        fill=fill,
        stroke=INK if mark else EDGE,
        stroke_width=1 + highlighted,
    )
    if mark:
        drawing.add(
            "text",
            mark,
            x=12.5,
            y=drawing.y + 13,
            text_anchor="middle",
            font_size=11,
            font_weight=600,
            fill=PAPER if highlighted else INK,
        )
    write_pair(drawing, name, detail, indent=_KEY_INDENT, font_weight=700 if highlighted else 400)


def write_pair(drawing: Drawing, name: str, detail: str, *, indent: int = 0, font_weight: int = 400) -> None:
    """A name and a quieter detail: on one line if that fits a phone, and otherwise one under the other."""
    if len(wrapped(f"{name} {detail}", indent)) > 1:
        write(drawing, name, indent=indent, font_weight=font_weight)
        write(drawing, detail, indent=indent, fill=MUTED, font_size=12)
    else:
        quiet = element("tspan", detail, dx=8, fill=MUTED, font_size=12, font_weight=400)
        drawing.add("text", name, quiet, x=indent, y=drawing.y + 13, font_weight=font_weight)
        drawing.y += LINE_HEIGHT


def write(drawing: Drawing, text: str, *, indent: int = 0, **font: object) -> None:
    for line in wrapped(text, indent, bold=font.get("font_weight") == 700):
        drawing.add("text", line, x=indent, y=drawing.y + 13, **font)
        drawing.y += LINE_HEIGHT
