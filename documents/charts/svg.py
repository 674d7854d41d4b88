"""Charts as inline SVG, styled by classes alone so that a strict content security policy allows them."""

from html import escape

from documents.cells import clean_text, show
from documents.charts.description import Chart, Overlay, Series
from documents.charts.layout import lay_out
from documents.charts.shapes import COLORS, Label, Scene, Shape

_EM = 13


class Markup(str):
    """Text that is already escaped. Template engines honour `__html__`."""

    def __html__(self) -> str:
        return self


def to_svg(chart: Chart, *, caption: bool = True) -> Markup:
    """A `<figure class="chart">`. Pass `caption=False` where a heading already gives the title.

    It holds a wide and a narrow drawing, and the stylesheet shows the one that suits the room: one drawing scaled
    down to a phone would have labels too small to read.
    """
    about = f"<title>{_text(chart.title)}</title><desc>{_text(chart.description or _summary(chart))}</desc>"
    wide = _svg(lay_out(chart, width=720, plot_height=220, em=_EM), "chart-wide", about)
    narrow = _svg(lay_out(chart, width=360, plot_height=180, em=_EM), "chart-narrow", about)
    title = f"<figcaption>{_text(chart.title)}</figcaption>" if caption else ""
    return Markup(f'<figure class="chart">{title}{wide}{narrow}</figure>')


def _text(text: str) -> str:
    return escape(clean_text(str(text)))


def _summary(chart: Chart) -> str:
    sentences = []
    drawn: list[Series | Overlay] = [*chart.series, *filter(None, [chart.overlay])]
    for series in drawn:
        if values := [y for _, y in series.points if y is not None]:
            sentences.append(f"{series.name}: lowest {show(min(values))}, highest {show(max(values))}.")
    if not sentences:
        return chart.empty
    axes = " by ".join(filter(None, [chart.y_label, chart.x_label]))
    return " ".join([f"{axes}.", *sentences] if axes else sentences)


def _svg(scene: Scene, name: str, about: str) -> str:
    shapes = "".join(map(_element, scene.shapes))
    return f'<svg class="{name}" role="img" viewBox="0 0 {scene.width:.0f} {scene.height:.0f}">{about}{shapes}</svg>'


def _element(shape: Shape) -> str:
    if isinstance(shape, Label):
        place = f'x="{shape.x:.1f}" y="{shape.y:.1f}" text-anchor="{shape.anchor}"'
        return f'<text class="chart-label" {place}>{_text(shape.text)}</text>'
    classes = f"chart-{shape.role}"
    if shape.series is not None:
        classes += " series-muted" if shape.muted else f" series-{shape.series % len(COLORS)}"
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points)
    return f'<{"polygon" if shape.closed else "polyline"} class="{classes}" points="{points}"/>'
