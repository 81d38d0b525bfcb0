"""Small charts as SVG, to put straight into a page: all text is escaped, and there are no styles or scripts."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count, cycle

from frontend._svg import EDGE, INK, LINE, MUTED, WASH, Markup, element

_WIDTH, _PLOT_HEIGHT, _TOP, _ROW = 330, 112, 10, 18
_CHARACTER = 6.6
_MOST_DOTS = 30
_BLUE = "#17579b"
# Each line has dashes of its own, so that colour is never the only difference.
_STROKES = (
    (_BLUE, "none"),
    ("#a34a00", "6 3"),
    ("#0b6a45", "2 3"),
    ("#6b3fa0", "9 3 2 3"),
    ("#b3261e", "12 4"),
    (INK, "1 5"),
)


def line_chart_svg(
    title: str,
    rounds: Sequence[int],
    series: Mapping[str, Sequence[int]],
    *,
    label: Callable[[int], str] = "{:,}".format,
    reference: tuple[str, int] | None = None,
) -> str:
    """Values by round, from zero. Each series has one for each round; `reference` is a named level, such as supply."""
    lines = [(name, values, *stroke) for (name, values), stroke in zip(series.items(), cycle(_STROKES), strict=False)]
    highest = max([1, reference[1] if reference else 0, *(value for values in series.values() for value in values)])
    step = _step(highest, most=4)
    levels = range(0, highest + step, step)
    left, bottom = 10 + round(_CHARACTER * max(len(label(level)) for level in levels)), _TOP + _PLOT_HEIGHT

    def x(position: int) -> float:
        share = position / (len(rounds) - 1) if len(rounds) > 1 else 0.5
        return round(left + 8 + share * (_WIDTH - left - 20), 1)

    def y(value: int) -> float:
        return round(bottom - _PLOT_HEIGHT * value / levels[-1], 1)

    parts = []
    for level in levels:
        parts.append(element("line", x1=left, x2=_WIDTH, y1=y(level), y2=y(level), stroke=LINE if level else EDGE))
        parts.append(element("text", label(level), x=left - 6, y=y(level) + 4, text_anchor="end"))
    for position in range(0, len(rounds), _step(len(rounds), most=8)):
        parts.append(element("text", str(rounds[position]), x=x(position), y=bottom + 16, text_anchor="middle"))
    parts.append(element("text", "Round", x=(left + _WIDTH) // 2, y=bottom + 32, text_anchor="middle"))
    key = [(name, colour, dashes) for name, _, colour, dashes in lines]
    if reference:
        level_y = y(reference[1])
        parts.append(element("line", x1=left, x2=_WIDTH, y1=level_y, y2=level_y, **_pen(EDGE, "3 3")))
        key.append((reference[0], EDGE, "3 3"))
    for _, values, colour, dashes in lines:
        points = [(x(position), y(value)) for position, value in enumerate(values)]
        parts.append(element("polyline", points=" ".join(f"{a},{b}" for a, b in points), **_pen(colour, dashes)))
        parts += (element("circle", cx=a, cy=b, r=2.5, fill=colour) for a, b in points if len(points) <= _MOST_DOTS)
    key = key if len(key) > 1 else []
    parts += _key(key, left, bottom + 48)
    ends = (f"{name}: from {label(values[0])} to {label(values[-1])}." for name, values in series.items() if values)
    frame = {"viewBox": f"0 0 {_WIDTH} {bottom + 38 + _ROW * len(key)}", "font_size": 12, "fill": MUTED}
    return str(element("svg", element("desc", " ".join(ends)), *parts, role="img", aria_label=title, **frame))


def strip_svg(low: int, high: int, spans: Iterable[tuple[int, int]], *, ticks: bool = False) -> str:
    """A band from `low` to `high` with some spans filled, to stand beside the words that name them.

    With `ticks`, the band is a row of blocks and their edges are drawn.
    """

    def share(length: int) -> str:
        return f"{length / (high - low):.2%}"

    parts = [element("rect", y=1, width="100%", height=18, fill=WASH, stroke=EDGE)]
    parts += (
        element("rect", x=share(start - low), y=1, width=share(end - start), height=18, fill=_BLUE, stroke=WASH)
        for start, end in spans
    )
    if ticks and high - low <= 60:
        parts += (element("line", x1=share(n), x2=share(n), y1=1, y2=19, stroke=EDGE) for n in range(1, high - low))
    return str(element("svg", *parts, width="100%", height=20, overflow="visible", aria_hidden="true"))


def _step(highest: int, *, most: int) -> int:
    """The least of 1, 2, 5, 10, 20… that reaches `highest` in at most so many steps."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return int(next(step for step in steps if step * most >= highest))


def _pen(colour: str, dashes: str) -> dict[str, object]:
    return {"fill": "none", "stroke": colour, "stroke_width": 2, "stroke_dasharray": dashes}


def _key(entries: Sequence[tuple[str, str, str]], left: int, top: int) -> Iterator[Markup]:
    for row, (name, colour, dashes) in enumerate(entries):
        y = top + row * _ROW
        yield element("line", x1=left, x2=left + 24, y1=y - 4, y2=y - 4, **_pen(colour, dashes))
        yield element("text", name, x=left + 30, y=y, fill=INK)
