"""A drawing whose widths are percentages and whose heights are pixels, so that its text keeps its size on a phone."""

import hashlib
import re
import textwrap
from html import escape

INK, MUTED, LINE, EDGE, PAPER, WASH = "#14202b", "#4f5d6a", "#d5dbe1", "#74818d", "#ffffff", "#f4f6f8"
LINE_HEIGHT = 18
NARROWEST = 290
"""The width in pixels at which the text must still fit."""
CHARACTER = 7.2
"""A generous mean width of a character, in pixels."""

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Markup(str):
    """Text that is already escaped."""


def element(name: str, *children: str, **attributes: object) -> Markup:
    written = "".join(f' {key.replace("_", "-")}="{_escaped(str(value))}"' for key, value in attributes.items())
    inside = "".join(child if isinstance(child, Markup) else _escaped(child) for child in children)
    return Markup(f"<{name}{written}>{inside}</{name}>")


def wrapped(text: str, indent: int = 0, *, bold: bool = False) -> list[str]:
    return textwrap.wrap(text, int((NARROWEST - indent) / CHARACTER / (1.15 if bold else 1)))


class Drawing:
    """Grows downwards from `y`. Its scale runs from `low` at the left edge to `high` at the right."""

    def __init__(self, title: str, low: int, high: int) -> None:
        self.title, self.low, self.high = title, low, high
        self.y = 1
        self._parts: list[Markup] = []
        self._hatch = "hatch-" + hashlib.sha256(ascii((title, low, high)).encode()).hexdigest()[:8]
        self.hatched = f"url(#{self._hatch})"

    def share(self, length: int) -> float:
        return length / (self.high - self.low)

    def x(self, position: float) -> str:
        return f"{100 * (position - self.low) / (self.high - self.low):.3f}%"

    def add(self, name: str, *children: str, **attributes: object) -> None:
        self._parts.append(element(name, *children, **attributes))

    def bar(self, start: int, end: int, height: int, *children: str, **paint: object) -> None:
        self.add(
            "rect", *children, x=self.x(start), y=self.y, width=f"{self.share(end - start):.3%}", height=height, **paint
        )

    def svg(self, description: str) -> Markup:
        stripes = element("rect", width=6, height=6, fill=PAPER), element("rect", width=1.5, height=6, fill=EDGE)
        hatch = element(
            "pattern",
            *stripes,
            id=self._hatch,
            width=6,
            height=6,
            patternUnits="userSpaceOnUse",
            patternTransform="rotate(45)",
        )
        return element(
            "svg",
            element("desc", description),
            element("defs", hatch),
            *self._parts,
            xmlns="http://www.w3.org/2000/svg",
            width="100%",
            height=self.y,
            overflow="visible",
            role="img",
            aria_label=self.title,
            font_family="system-ui, sans-serif",
            font_size=13,
            fill=INK,
        )


def _escaped(text: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", text))
