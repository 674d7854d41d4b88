"""Charts as reportlab drawings, with the look that static/css/charts.css gives them on a page."""

from typing import Any

from reportlab.graphics.shapes import Drawing, Polygon, PolyLine, String
from reportlab.lib.colors import HexColor, white

from documents import fonts
from documents.charts.description import Chart
from documents.charts.layout import lay_out
from documents.charts.shapes import COLORS, DASHES, Label, Path
from documents.pdf_style import INK, MUTED, RULE, SHADE

_EM = 8.5


def to_drawing(chart: Chart, width: float, plot_height: float = 160) -> Drawing:
    scene = lay_out(chart, width=width, plot_height=plot_height, em=_EM)
    drawing = Drawing(scene.width, scene.height)
    for shape in scene.shapes:
        if isinstance(shape, Label):
            look: dict[str, Any] = {"fontName": fonts.REGULAR, "fontSize": _EM, "fillColor": MUTED}
            text = fonts.drawable(shape.text)
            drawing.add(String(shape.x, scene.height - shape.y, text, textAnchor=shape.anchor, **look))
        else:
            points = [coordinate for x, y in shape.points for coordinate in (x, scene.height - y)]
            drawing.add((Polygon if shape.closed else PolyLine)(points, **_style_of(shape)))
    return drawing


def _style_of(path: Path) -> dict[str, Any]:
    index = (path.series or 0) % len(COLORS)
    color = MUTED if path.muted else HexColor(COLORS[index])
    dashes = [length * 0.7 for length in ((3, 3) if path.muted else DASHES[index])] or None
    if path.role == "fill" and path.muted:
        return {"fillColor": SHADE, "strokeColor": color, "strokeWidth": 0.6, "strokeDashArray": dashes}
    looks: dict[str, dict[str, Any]] = {
        "grid": {"strokeColor": RULE, "strokeWidth": 0.4},
        "axis": {"strokeColor": MUTED, "strokeWidth": 0.6},
        "guide": {"strokeColor": INK, "strokeWidth": 0.8, "strokeDashArray": [3.5, 2]},
        "line": {"strokeColor": color, "strokeWidth": 1.3, "strokeDashArray": dashes, "strokeLineJoin": 1},
        "fill": {"fillColor": color, "strokeColor": white, "strokeWidth": 0.3},
        "marker": {"fillColor": color, "strokeColor": None},
        "halo": {"strokeColor": white, "strokeWidth": 4.4, "strokeLineJoin": 1, "strokeLineCap": 1},
        "overlay": {"strokeColor": INK, "strokeWidth": 1.8, "strokeLineJoin": 1, "strokeLineCap": 1},
        "inlay": {"fillColor": white, "strokeColor": None},
    }
    return looks[path.role]
