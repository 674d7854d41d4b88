"""Lays a chart out at one size: axes, labels, series and legend."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from documents.cells import clean_text
from documents.charts.description import Chart, Number, X
from documents.charts.marks import Plot, draw_overlay, draw_series, spans
from documents.charts.scales import Scale, category_scale, matching_scale, number_scale, time_scale
from documents.charts.shapes import Label, Path, Scene, Shape, box, marker

_CHARACTER = 0.6  # A generous mean width in ems: the browser's font is unknown here.
_MOST_LEGEND_ROWS = 16


def lay_out(chart: Chart, *, width: float, plot_height: float, em: float) -> Scene:
    """`em` is the size of the type. The scene's height grows with its legend."""
    extents = spans(chart)
    if not any(extents):
        frame = box(1, 1, width - 1, 7 * em)
        notice = Label(_shorten(chart.empty, width, em), width / 2, 3.9 * em, "middle")
        return Scene(width, 7 * em + 1, [Path("grid", [*frame, frame[0]]), notice])

    heights: list[Number] = [top for series in extents for _, _, top in series]
    heights += [guide.y for guide in chart.guides if guide.y is not None]
    if chart.from_zero or chart.kind not in ("line", "step"):
        heights.append(0)
    y_scale = number_scale(heights, most_ticks=6, round_ends=True)
    left, right = max(_width(text, em) for _, text in y_scale.ticks) + 0.8 * em, width - em
    overlaid = [y for _, y in chart.overlay.points if y is not None] if chart.overlay else []
    right_scale = matching_scale(overlaid, max(len(y_scale.ticks) - 1, 2)) if overlaid else None
    if right_scale:
        right = width - max(_width(text, em) for _, text in right_scale.ticks) - 0.8 * em
    top = (2.4 if chart.y_label or right_scale else 0.8) * em
    bottom = top + plot_height
    x_scale = _x_scale(chart, (right - left) / em)
    plot = Plot(
        x=lambda x: left + x_scale.place(x) * (right - left),
        y=lambda y: bottom - y_scale.place(y) * plot_height,
        band=(x_scale.band or 1) * (right - left),
        radius=em * 0.27,
        has_categories=bool(x_scale.band),
    )

    shapes: list[Shape] = [Label(_shorten(chart.y_label, width * (0.6 if right_scale else 1), em), 0, 1.1 * em)]
    for place, text in y_scale.ticks:
        y = bottom - place * plot_height
        shapes += [Path("grid", [(left, y), (right, y)]), Label(text, left - 0.5 * em, y + 0.35 * em, "end")]
    shapes += draw_series(chart, extents, plot)
    if chart.overlay and right_scale:
        shapes.append(Label(_shorten(chart.overlay.y_label, width * 0.4, em), width, 1.1 * em, "end"))
        for place, text in right_scale.ticks:
            shapes.append(Label(text, right + 0.5 * em, bottom - place * plot_height + 0.35 * em))
        against_right = replace(plot, y=lambda y: bottom - right_scale.place(y) * plot_height)
        shapes += draw_overlay(chart.overlay.points, against_right)
    baseline = plot.y(0) if 0 <= y_scale.place(0) <= 1 else bottom
    shapes.append(Path("axis", [(left, baseline), (right, baseline)]))
    for guide in chart.guides:
        if guide.y is not None:
            shapes.append(Path("guide", [(left, plot.y(guide.y)), (right, plot.y(guide.y))]))
        if guide.x is not None:
            shapes.append(Path("guide", [(plot.x(guide.x), top), (plot.x(guide.x), bottom)]))
    for x, text in _x_labels(x_scale, left, right, em):
        half = _width(text, em) / 2
        shapes.append(Path("axis", [(x, bottom), (x, bottom + 0.35 * em)]))
        shapes.append(Label(text, min(max(x, half), width - half), bottom + 1.5 * em, "middle"))
    end = bottom + (3 if chart.x_label else 1.5) * em
    shapes.append(Label(_shorten(chart.x_label, right - left, em), (left + right) / 2, end, "middle"))
    legend, end = _legend(chart, width, end, em)
    return Scene(width, end + 0.6 * em, [shape for shape in shapes + legend if isinstance(shape, Path) or shape.text])


def _width(text: str, em: float) -> float:
    return len(text) * _CHARACTER * em


def _shorten(text: str, room: float, em: float) -> str:
    text = " ".join(clean_text(str(text)).split())
    most = max(int(room / (_CHARACTER * em) + 1e-6), 2)
    return text if len(text) <= most else text[: most - 1] + "…"


def _x_scale(chart: Chart, ems: float) -> Scale:
    values: list[X] = [x for series in chart.series for x, _ in series.points]
    values += [guide.x for guide in chart.guides if guide.x is not None]
    values += [x for x, _ in chart.overlay.points] if chart.overlay else []
    if chart.kind.endswith("bar") or any(isinstance(value, str) for value in values):
        return category_scale(values)
    if isinstance(values[0], date):
        return time_scale(values, most_ticks=max(int(ems / 5.5), 3))
    if len(set(values)) == 1:
        return category_scale(values)
    return number_scale(values, most_ticks=max(int(ems / 3.5), 3), round_ends=False)


def _x_labels(scale: Scale, left: float, right: float, em: float) -> Iterator[tuple[float, str]]:
    """Every label if they fit, else every second or third. A few long names are shortened, not left out."""
    count = len(scale.ticks)
    gap = (right - left) * (scale.band or (scale.ticks[1][0] - scale.ticks[0][0] if count > 1 else 1))
    room = max(gap - 0.6 * em, _width("Mmm 0000" if scale.band else "0,000,000,000,000", em))
    texts = [_shorten(text, room, em) for _, text in scale.ticks]
    stride = math.ceil((max((_width(text, em) for text in texts), default=0) + 0.5 * em) / gap)
    for (place, _), text in list(zip(scale.ticks, texts, strict=True))[::stride]:
        yield left + place * (right - left), text


def _legend(chart: Chart, width: float, end: float, em: float) -> tuple[list[Shape], float]:
    names = [series.name for series in chart.series] + [guide.name for guide in chart.guides]
    names += [f"{chart.overlay.name} (right axis)"] if chart.overlay else []
    shapes: list[Shape] = []
    x, rows = 1.0, 1
    end += 1.9 * em
    for index, name in enumerate(names):
        text = _shorten(name, width - 3 * em, em)
        needed = 2.7 * em + _width(text, em)
        if x > 1 and x + needed > width:
            x, rows, end = 1.0, rows + 1, end + 1.5 * em
        if rows > _MOST_LEGEND_ROWS:
            shapes.append(Label(f"and {len(names) - index} more", x, end))
            break
        shapes += [*_swatch(chart, index, x, end - 0.35 * em, em), Label(text, x + 2.7 * em, end)]
        x += needed + 1.3 * em
    return shapes, end


def _swatch(chart: Chart, index: int, x: float, y: float, em: float) -> Iterator[Path]:
    stroke, center = [(x, y), (x + 2.2 * em, y)], (x + 1.1 * em, y)
    if index == len(chart.series) + len(chart.guides):
        yield Path("overlay", stroke)
        return
    if index >= len(chart.series):
        upright = chart.guides[index - len(chart.series)].y is None
        yield Path("guide", [(center[0], y - 0.6 * em), (center[0], y + 0.6 * em)] if upright else stroke)
        return
    muted = chart.series[index].muted
    if chart.kind in ("line", "step"):
        yield Path("line", stroke, index, muted)
        yield Path("marker", marker(index, center, 0.27 * em), index, muted)
    else:
        yield Path("fill", box(x, y - 0.5 * em, x + 2.2 * em, y + 0.5 * em), index, muted)
        if len(chart.series) > 1 and not muted:
            yield Path("inlay", marker(index, center, 0.22 * em))
