"""Draws the series of a chart inside its plot area."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from documents.charts.description import Chart, Number, Point, X
from documents.charts.shapes import XY, Path, box, marker

Span = tuple[X, float, float]  # An x, with the bottom and top of what is drawn there.


@dataclass(frozen=True)
class Plot:
    x: Callable[[X], float]
    y: Callable[[Number], float]
    band: float
    radius: float
    has_categories: bool


def spans(chart: Chart) -> list[list[Span]]:
    """Each series' extent at each x. Stacked bars grow from zero both ways."""
    reached: dict[tuple[X, bool], float] = defaultdict(float)
    result = []
    for series in chart.series:
        extents = []
        for x, y in series.points:
            if y is not None:
                side = (x, y < 0)
                extents.append((x, reached[side], reached[side] + float(y)))
                if chart.kind == "stacked-bar":
                    reached[side] += float(y)
        result.append(extents)
    return result


def draw_series(chart: Chart, extents: list[list[Span]], plot: Plot) -> Iterator[Path]:
    for index, series_extents in enumerate(extents):
        if chart.kind in ("line", "step"):
            yield from _line(chart, index, plot)
        else:
            yield from _bars(chart, index, series_extents, plot)


def _line(chart: Chart, index: int, plot: Plot) -> Iterator[Path]:
    series = chart.series[index]
    placed = sorted(((plot.x(x), y) for x, y in series.points), key=lambda point: point[0])
    runs: list[list[XY]] = [[]]
    for x, y in placed:
        if y is None:
            runs.append([])
        else:
            runs[-1].append((x, plot.y(y)))
    dense = len(placed) > 200
    last_marked = float("-inf")
    for run in filter(None, runs):
        line = run
        if chart.kind == "step":
            line = [run[0], *(point for before, after in pairwise(run) for point in ((after[0], before[1]), after))]
        if len(run) > 1:
            yield Path("line", _downsample(line), index, series.muted)
        for point in run:
            spaced = point[0] - last_marked >= plot.radius * (20 if dense else 4)
            if len(run) == 1 or (spaced and not (dense and len(chart.series) == 1)):
                last_marked = point[0]
                yield Path("marker", marker(index, point, plot.radius), index, series.muted)


def draw_overlay(points: Sequence[Point], plot: Plot) -> Iterator[Path]:
    """Level across each category, so that a lone value shows too. The halo sets it off from any colour."""
    reach = plot.band / 2 if plot.has_categories else 0
    placed = sorted(((plot.x(x), y) for x, y in points), key=lambda point: point[0])
    for _, run in groupby(placed, key=lambda point: point[1] is None):
        if line := [(x + side, plot.y(y)) for x, y in run if y is not None for side in (-reach, reach)]:
            yield from (Path("halo", line), Path("overlay", line))


def _downsample(points: list[XY]) -> list[XY]:
    """Keep the ends and extremes of each pixel column: years of hours stay a small drawing and lose no peak."""
    kept = []
    for _, group in groupby(points, key=lambda point: int(point[0])):
        column = list(group)
        heights = [y for _, y in column]
        wanted = {0, heights.index(min(heights)), heights.index(max(heights)), len(column) - 1}
        kept += [column[position] for position in sorted(wanted)]
    return kept


def _bars(chart: Chart, index: int, extents: list[Span], plot: Plot) -> Iterator[Path]:
    abreast, position = (len(chart.series), index) if chart.kind == "bar" else (1, 0)
    width = min(plot.band * 0.78 / abreast, plot.radius * 16)
    for x, bottom, top in extents:
        if top != bottom:
            left = plot.x(x) + (position - abreast / 2) * width
            low, high = plot.y(bottom), plot.y(top)
            yield Path("fill", box(left, high, left + width, low), index, chart.series[index].muted)
            yield from _marker_in_bar(
                chart, index, (left + width / 2, (low + high) / 2), min(width, abs(low - high)), plot
            )


def _marker_in_bar(chart: Chart, index: int, center: XY, room: float, plot: Plot) -> Iterator[Path]:
    """The series' marker inside its bar, for readers who cannot tell the colours apart."""
    radius = min(plot.radius * 0.8, room / 3.4)
    if len(chart.series) > 1 and radius >= plot.radius * 0.45 and not chart.series[index].muted:
        yield Path("inlay", marker(index, center, radius))
