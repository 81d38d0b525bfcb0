from dataclasses import replace
from random import Random
from xml.etree import ElementTree

import pytest

from frontend.band_plan import band_plan_svg, category_ranges_svg, layout_svg
from tests.wdp_core.random_awards import random_packages, random_spectrum
from wdp_core.feasibility import layout
from wdp_core.spectrum import Band, Limit, PlacedCategory, PlainCategory, Run, Separation, Spectrum

SPECTRUM = Spectrum(
    (
        PlacedCategory("TV", "B", "broadcast", 8000, 600_000, 640_000),
        PlacedCategory("Mic", "B", "low-power", 2000, 600_000, 640_000, contiguous=False),
        PlacedCategory("Up", "B", "mobile", 5000, 610_000, 640_000),
        PlainCategory("Small", 4),
        PlainCategory("Large", 2),
        PlainCategory("Link", 3),
    ),
    (Band("B", 600_000, 640_000, guards_above=(("mobile", 4000),)),),
    (Separation(("broadcast", "mobile"), 10_000),),
    (Limit("row", (0, 0, 0, 1, 2, 0), 4, ("W", "X", "Y", "Z")),),
)
TV, MIC, UP = Run("TV", 600_000, 608_000), Run("Mic", 610_000, 612_000), Run("Up", 620_000, 630_000)


def description(svg):
    return ElementTree.fromstring(svg).findtext("{*}desc")


def bars(svg, wanted):
    """The left edge and the width, as percentages, of the bars of the strip that pass the test."""
    rects = (rect for rect in ElementTree.fromstring(svg).findall("{*}rect") if rect.get("x").endswith("%"))
    return [(float(rect.get("x")[:-1]), float(rect.get("width")[:-1])) for rect in rects if wanted(rect)]


def is_run(rect):
    return rect.find("{*}title") is not None


def is_hatched(rect):
    return rect.get("fill").startswith("url(")


def test_runs_and_guards_are_to_scale_and_told_in_words():
    svg = band_plan_svg(SPECTRUM, "B", [UP, TV, MIC, Run("Link", 0, 1)], labels={UP: "Bidder A"}, highlight=[UP])
    assert bars(svg, is_run) == [(0, 20), (25, 5), (50, 25)]
    assert bars(svg, is_hatched) == [(20, 5), (30, 15), (90, 10)]
    assert description(svg) == (
        "TV: 600–608 MHz. Mic: 610–612 MHz. Bidder A: Up, 620–630 MHz (highlighted). "
        "Guards: 608–610 MHz, 612–618 MHz, 636–640 MHz."
    )


def test_touching_lots_are_one_bar_unless_their_holders_differ():
    runs = [MIC, Run("Mic", 612_000, 614_000)]
    assert bars(band_plan_svg(SPECTRUM, "B", runs), is_run) == [(25, 10)]
    assert bars(band_plan_svg(SPECTRUM, "B", runs, labels={MIC: "Bidder A"}), is_run) == [(25, 5), (30, 5)]


def test_a_twin_is_drawn_where_the_band_holds_it():
    paired = Spectrum((replace(SPECTRUM.categories[0], to_khz=616_000, duplex_khz=20_000),), SPECTRUM.bands)
    assert bars(band_plan_svg(paired, "B", [TV]), is_run) == [(0, 20), (50, 20)]


def test_rows_of_blocks():
    runs = [Run("Large", 1, 3), Run("Small", 3, 4), Run("Link", 0, 2)]
    assert description(band_plan_svg(SPECTRUM, "row", runs)) == "Large: blocks X–Y. Small: block Z."
    assert description(band_plan_svg(SPECTRUM, "Link", runs)) == "Link: blocks 1–2."


def test_ranges_show_edge_guards_and_notes():
    svg = category_ranges_svg(SPECTRUM, "B", notes={"Up": "Excess 2"})
    assert bars(svg, is_hatched) == [(25, 75)]
    assert description(svg).endswith("Up (mobile): 5 MHz lots, 610–640 MHz. Excess 2")
    assert "Excess 2" in [text.text for text in ElementTree.fromstring(svg).iterfind("{*}text")]


@pytest.mark.parametrize("name", ["<b>A & B</b>", '" onload="x', "A\x00B"])
def test_names_stay_text(name):
    spectrum = Spectrum((PlacedCategory(name, name, name, 1, 0, 4),), (Band(name, 0, 4),))
    run = Run(name, 0, 2)
    for svg in (
        band_plan_svg(spectrum, name, [run], labels={run: name}, title=name),
        category_ranges_svg(spectrum, name, notes={name: name}),
        layout_svg(spectrum, [run]),
    ):
        root = ElementTree.fromstring(svg)
        assert name.replace("\x00", "\ufffd") in "".join(root.itertext())
        assert not [node for node in root.iter() if node.tag.endswith("}b") or {"onload", "style"} & set(node.attrib)]


def test_every_layout_is_drawn_inside_its_band():
    for seed in range(60):
        rng = Random(seed)
        spectrum = random_spectrum(rng, bands=1)
        runs = layout(spectrum, random_packages(rng, spectrum)) or ()
        svg = band_plan_svg(spectrum, "A", runs)
        drawn = sorted(bars(svg, is_run) + bars(svg, is_hatched))
        edges = [0, *(edge for left, width in drawn for edge in (left, left + width)), 100]
        assert edges == pytest.approx(sorted(edges), abs=0.01)
