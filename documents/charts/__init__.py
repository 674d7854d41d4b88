"""One description of a chart, drawn as inline SVG for a page or as a block of `documents.pdf`.

chart = Chart(
    "Going price by round", "step",
    [Series("12 months", [(1, Decimal("80.00")), (2, Decimal("77.50"))])],
    x_label="Round", y_label="Price ($/MWh)",
)
to_svg(chart)  # `{{ svg }}` in a template needs no `safe`; the page links css/charts.css
"""

from documents.charts.description import Chart, Guide, Kind, Overlay, Point, Series
from documents.charts.svg import to_svg

__all__ = ["Chart", "Guide", "Kind", "Overlay", "Point", "Series", "to_svg"]
