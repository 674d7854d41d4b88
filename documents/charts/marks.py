"""Draws the series of a chart inside its plot area."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from documents.charts.description import Chart, Number, X
from documents.charts.shapes import XY, Path, box, marker

Span = tuple[X, float, float]  # An x, with the bottom and top of what is drawn there.


@dataclass(frozen=True)
class Plot:
    x: Callable[[X], float]
    y: Callable[[Number], float]
    band: float
    radius: float


def spans(chart: Chart) -> list[list[Span]]:
    """Each series' extent at each x. Stacked bars grow from zero both ways; an area without a value is flat there."""
    reached: dict[tuple[X, bool], float] = defaultdict(float)
    area = chart.kind == "stacked-area"
    every_x = {x: None for series in chart.series for x, y in series.points if y is not None} if area else {}
    result = []
    for series in chart.series:
        extents = []
        for x, y in (every_x | dict(series.points)).items() if area else series.points:
            if y is not None or x in every_x:
                value = float(y or 0)
                side = (x, value < 0 and not area)
                extents.append((x, reached[side], reached[side] + value))
                if chart.kind.startswith("stacked"):
                    reached[side] += value
        result.append(extents)
    return result


def draw_series(chart: Chart, extents: list[list[Span]], plot: Plot) -> Iterator[Path]:
    for index, series_extents in enumerate(extents):
        if chart.kind in ("line", "step"):
            yield from _line(chart, index, plot)
        elif chart.kind == "stacked-area" and len(series_extents) > 1:
            yield from _area(chart, index, series_extents, plot)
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
            yield Path("line", _thin(line), index, series.muted)
        for point in run:
            spaced = point[0] - last_marked >= plot.radius * (20 if dense else 4)
            if len(run) == 1 or (spaced and not (dense and len(chart.series) == 1)):
                last_marked = point[0]
                yield Path("marker", marker(index, point, plot.radius), index, series.muted)


def _thin(points: list[XY]) -> list[XY]:
    """Keep the ends and extremes of each pixel column: years of hours stay a small drawing and lose no peak."""
    kept = []
    for _, group in groupby(points, key=lambda point: int(point[0])):
        column = list(group)
        heights = [y for _, y in column]
        wanted = {0, heights.index(min(heights)), heights.index(max(heights)), len(column) - 1}
        kept += [column[position] for position in sorted(wanted)]
    return kept


def _area(chart: Chart, index: int, extents: list[Span], plot: Plot) -> Iterator[Path]:
    placed = sorted((plot.x(x), plot.y(bottom), plot.y(top)) for x, bottom, top in extents)
    upper, lower = _thin([(x, top) for x, _, top in placed]), _thin([(x, bottom) for x, bottom, _ in placed])
    yield Path("fill", upper + lower[::-1], index, chart.series[index].muted)
    x, bottom, top = max(placed[1:-1] or placed, key=lambda span: span[1] - span[2])
    x = min(max(x, placed[0][0] + 3 * plot.radius), placed[-1][0] - 3 * plot.radius)
    yield from _inlay(chart, index, (x, (top + bottom) / 2), abs(bottom - top), plot)


def _bars(chart: Chart, index: int, extents: list[Span], plot: Plot) -> Iterator[Path]:
    abreast, position = (len(chart.series), index) if chart.kind == "bar" else (1, 0)
    width = min(plot.band * 0.78 / abreast, plot.radius * 16)
    for x, bottom, top in extents:
        if top != bottom:
            left = plot.x(x) + (position - abreast / 2) * width
            low, high = plot.y(bottom), plot.y(top)
            yield Path("fill", box(left, high, left + width, low), index, chart.series[index].muted)
            yield from _inlay(chart, index, (left + width / 2, (low + high) / 2), min(width, abs(low - high)), plot)


def _inlay(chart: Chart, index: int, center: XY, room: float, plot: Plot) -> Iterator[Path]:
    """The series' marker inside its bar or area, for readers who cannot tell the colours apart."""
    radius = min(plot.radius * 0.8, room / 3.4)
    if len(chart.series) > 1 and radius >= plot.radius * 0.45 and not chart.series[index].muted:
        yield Path("inlay", marker(index, center, radius))
