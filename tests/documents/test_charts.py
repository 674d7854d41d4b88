import re
from datetime import date, timedelta
from pathlib import Path
from typing import get_args
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from documents.charts import Chart, Guide, Kind, Overlay, Series, to_svg
from documents.charts.drawing import to_drawing
from documents.charts.layout import lay_out
from documents.charts.shapes import COLORS, DASHES, Label
from tests.documents.files import hour_starts, seeded

CSS = (Path(__file__).parents[2] / "static/css/charts.css").read_text()


def drawn(chart):
    """The paths by role, and where the label of each value stands on the y axis."""
    shapes = lay_out(chart, width=720, plot_height=200, em=10).shapes
    levels = {shape.text: shape.y - 3.5 for shape in shapes if isinstance(shape, Label) and shape.anchor == "end"}
    return lambda role: [shape.points for shape in shapes if getattr(shape, "role", "") == role], levels


@pytest.mark.parametrize("kind", get_args(Kind))
def test_svg_is_labelled_escaped_and_styled_by_classes_alone(kind):
    name = '<b>"&\x00'
    series = [Series(name, [(name, 1), ("b", 2)]), Series("Rest", [("b", 3)], muted=True)]
    svg = to_svg(
        Chart(name, kind, series, name, name, guides=[Guide(name, y=2)], overlay=Overlay(name, [("b", 9)], name))
    )
    figure = ElementTree.fromstring(svg.__html__())
    assert [(each.get("role"), each.findtext("title")) for each in figure.iter("svg")] == [("img", '<b>"&\ufffd')] * 2
    assert "<b>" not in svg
    assert "style" not in svg
    assert all(f".{name}" in CSS for element in figure.iter() for name in element.get("class", "").split())


def test_pages_and_pdfs_give_each_series_the_same_look():
    looks = re.findall(r"\.series-\d { --series: (\S+); --dashes: ([^;]+);", CSS)
    assert looks == [
        (color, " ".join(map(str, dashes)) or "none") for color, dashes in zip(COLORS, DASHES, strict=True)
    ]


def test_a_step_holds_its_value_and_a_gap_breaks_the_line():
    paths, levels = drawn(Chart("", "step", [Series("a", [(2, 70), (1, 80), (3, None), (4, 60)])]))
    line, _legend = paths("line")
    assert [y for _, y in line] == pytest.approx([levels["80"], levels["80"], levels["70"]])
    assert line[0][0] < line[1][0] == line[2][0]


def test_stacked_bars_add_up_from_zero():
    paths, levels = drawn(Chart("", "stacked-bar", [Series(str(y), [("x", y)]) for y in (20, -10, 30)]))
    spans = [y for corners in paths("fill")[:3] for _, y in corners[1:3]]
    assert spans == pytest.approx([levels[value] for value in ("20", "0", "-10", "0", "50", "20")])


def test_an_overlay_has_its_own_axis_on_the_same_grid_and_breaks_at_a_gap():
    price = Overlay("Price", [("a", 600), ("b", None), ("c", 200)], "$")
    paths, levels = drawn(Chart("", "stacked-bar", [Series("Share", [(x, 100) for x in "abc"])], overlay=price))
    first, last, _legend = paths("overlay")  # Five steps of 200 stand against five of 20.
    assert [y for _, y in (*first, *last)] == pytest.approx([levels["60"]] * 2 + [levels["20"]] * 2)


def test_years_of_hours_stay_small_and_keep_their_peak():
    points = [(start, 50 if n == 7777 else n % 24) for n, start in enumerate(hour_starts(date(2020, 1, 1), 20_000))]
    paths, levels = drawn(Chart("", "line", [Series("Load", points)]))
    assert len(paths("line")[0]) < 3000
    assert min(y for _, y in paths("line")[0]) == pytest.approx(levels["50"])


def test_a_chart_without_data_says_so():
    assert "No bids yet</text>" in to_svg(Chart("", "line", [Series("a", [(1, None)])], empty="No bids yet"))


START = hour_starts(date(2024, 11, 3), 1)[0]
AXES = [
    lambda n: n,
    lambda n: n / 7,
    lambda n: f"Category {n}",
    lambda n: START.date() + timedelta(days=n),
    lambda n: START + timedelta(seconds=n),
    lambda n: START + timedelta(hours=n),
]
VALUES = st.none() | st.decimals(-(10**10), 10**10, places=2) | st.integers(0, 2)


@seeded
@given(
    st.sampled_from(get_args(Kind)),
    st.sampled_from(AXES),
    st.lists(st.dictionaries(st.integers(0, 5000), VALUES, max_size=5), max_size=4),
    st.booleans(),
)
def test_any_data_stays_inside_the_drawing(kind, axis, data, is_overlaid):
    series = [Series("a", [(axis(x), y) for x, y in points.items()]) for points in data]
    chart = Chart("", kind, series, overlay=Overlay("b", series.pop().points, "$") if is_overlaid and data else None)
    scene = lay_out(chart, width=360, plot_height=180, em=13)
    for shape in scene.shapes:
        for x, y in [(shape.x, shape.y)] if isinstance(shape, Label) else shape.points:
            assert 0 <= x <= scene.width
            assert 0 <= y <= scene.height
    assert to_drawing(chart, 500).contents
