"""The few shapes that both renderers draw. The origin is at the top left.

A shape's `role` is its CSS class in SVG and picks its look in a PDF.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import cycle
from typing import Literal

XY = tuple[float, float]

# Kept equal to static/css/charts.css. The hues follow Okabe and Ito's palette, darkened to stand out on white.
COLORS = ("#0072b2", "#d55e00", "#00875f", "#b5578c", "#a87400", "#3d95c6", "#4b3f99", "#3a4452")
DASHES = ((), (7, 3), (2, 3), (9, 3, 2, 3), (12, 4), (4, 4), (9, 3, 2, 3, 2, 3), (1, 2))


@dataclass(frozen=True)
class Path:
    role: Literal["grid", "axis", "guide", "line", "fill", "marker", "inlay", "halo", "overlay"]
    points: Sequence[XY]
    series: int | None = None
    muted: bool = False

    @property
    def closed(self) -> bool:
        return self.role in ("fill", "marker", "inlay")


@dataclass(frozen=True)
class Label:
    text: str
    x: float
    y: float
    anchor: Literal["start", "middle", "end"] = "start"


Shape = Path | Label


@dataclass(frozen=True)
class Scene:
    width: float
    height: float
    shapes: list[Shape]


def box(left: float, top: float, right: float, bottom: float) -> list[XY]:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


# Corners, the first corner's angle, and the radii that the corners take in turn.
_MARKERS = (
    (12, 0, (1.0,)),
    (4, 45, (1.25,)),
    (3, -90, (1.4,)),
    (4, 0, (1.35,)),
    (3, 90, (1.4,)),
    (10, -90, (1.5, 0.65)),
    (8, 45, (1.6, 0.55)),
    (3, 0, (1.4,)),
)


def marker(series: int, center: XY, radius: float) -> list[XY]:
    """Colours repeat after eight series; the markers then shift by one, so that each pair stays unique."""
    x, y = center
    return [(x + radius * across, y + radius * down) for across, down in _outline(series + series // len(COLORS))]


@cache
def _outline(number: int) -> tuple[XY, ...]:
    corners, start, radii = _MARKERS[number % len(_MARKERS)]
    angles = (math.radians(start + 360 * corner / corners) for corner in range(corners))
    return tuple((reach * math.cos(angle), reach * math.sin(angle)) for angle, reach in zip(angles, cycle(radii)))
