"""Charts as PNG images, for documents that take no drawing. Lines are solid, and their markers tell them apart."""

import io
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont
from reportlab.graphics.shapes import Polygon, String

from documents import fonts
from documents.charts.description import Chart
from documents.charts.drawing import to_drawing

_SCALE = 4  # Pixels for each point.
_ANCHORS = {"start": "ls", "middle": "ms", "end": "rs"}
_FONT = Path(fonts.__file__).with_name(f"{fonts.REGULAR}.ttf")


def to_png(chart: Chart, width: float, plot_height: float = 160) -> bytes:
    """The same drawing as in a PDF. Sizes are in points."""
    drawing: Any = to_drawing(chart, width, plot_height)
    image = Image.new("RGB", (round(drawing.width * _SCALE), round(drawing.height * _SCALE)), "white")
    pen = ImageDraw.Draw(image)

    def place(x: float, y: float) -> tuple[float, float]:
        return x * _SCALE, (drawing.height - y) * _SCALE

    for shape in drawing.contents:
        each: Any = shape
        if isinstance(shape, String):
            font = ImageFont.truetype(_FONT, each.fontSize * _SCALE)
            pen.text(place(each.x, each.y), each.text, _rgb(each.fillColor), font, _ANCHORS[each.textAnchor])
            continue
        points = list(map(place, each.points[::2], each.points[1::2]))
        if isinstance(shape, Polygon):
            pen.polygon(points, _rgb(each.fillColor), _rgb(each.strokeColor))
        else:
            pen.line(points, _rgb(each.strokeColor), round(each.strokeWidth * _SCALE), "curve")
    output = io.BytesIO()
    image.save(output, "PNG")
    return output.getvalue()


def _rgb(color: Any) -> tuple[int, ...] | None:
    return None if color is None else tuple(color.bitmap_rgb())
