from xml.etree.ElementTree import fromstring

import pytest

from frontend.charts import line_chart_svg, strip_svg


def test_points_lie_at_their_values_on_an_axis_from_zero():
    chart = fromstring(line_chart_svg("Price", [1, 2, 3], {"A": [0, 100, 200]}))
    levels = {text.text: float(text.get("y")) - 4 for text in chart.iter("text") if text.get("text-anchor") == "end"}
    assert list(levels) == ["0", "50", "100", "150", "200"]
    assert [float(dot.get("cy")) for dot in chart.iter("circle")] == [levels["0"], levels["100"], levels["200"]]


@pytest.mark.parametrize("values", [[], [0], [0, 0], [10**15, 1], list(range(500))])
def test_any_series_stays_inside_the_drawing(values):
    chart = fromstring(line_chart_svg("Lots", range(len(values)), {"A": values}, reference=("Supply", 3)))
    _, _, width, height = map(int, chart.get("viewBox").split())
    points = [tuple(map(float, point.split(","))) for point in chart.find("polyline").get("points").split()]
    assert len(points) == len(values) and all(0 < x < width and 0 < y < height for x, y in points)


def test_names_stay_text_and_lines_differ_without_colour():
    chart = fromstring(line_chart_svg('"<b>', [1], {"<i>": [1], "&": [2]}))
    assert chart.get("aria-label") == '"<b>' and {"<i>", "&"} <= {text.text for text in chart.iter("text")}
    assert len({line.get("stroke-dasharray") for line in chart.iter("polyline")}) == 2


def test_a_strip_fills_its_spans():
    _, span = fromstring(strip_svg(700, 800, [(725, 735)]))
    assert (span.get("x"), span.get("width")) == ("25.00%", "10.00%")
