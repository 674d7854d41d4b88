"""What a chart says, apart from how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, get_args

Number = int | float | Decimal
X = str | Number | date | datetime
Point = tuple[X, Number | None]
Kind = Literal["line", "step", "bar", "stacked-bar"]


@dataclass(frozen=True)
class Series:
    """Points as (x, y). A y of None is a gap. `muted` draws it pale and dashed, as for a share nobody serves.

    Numbers, dates and datetimes give a scaled axis, with times labelled in the first one's zone. Strings, and any x
    of a bar chart, are categories in the order given.
    """

    name: str
    points: Sequence[Point]
    muted: bool = False


@dataclass(frozen=True)
class Guide:
    """A dashed reference line, named in the legend: level at `y` (a target) or upright at `x` (a requirement)."""

    name: str
    y: Number | None = None
    x: X | None = None


@dataclass(frozen=True)
class Overlay:
    """A dark line over the series, against its own axis on the right. That axis includes zero."""

    name: str
    points: Sequence[Point]
    y_label: str


@dataclass(frozen=True)
class Chart:
    """In a `step` chart a value holds from its x until the next. Bars always start from zero.

    Give units in the axis labels. `description` tells a screen reader what the chart shows; the default gives each
    series' range.
    """

    title: str
    kind: Kind
    series: Sequence[Series]
    x_label: str = ""
    y_label: str = ""
    guides: Sequence[Guide] = ()
    overlay: Overlay | None = None
    from_zero: bool = False
    description: str = ""
    empty: str = "No data yet"

    def __post_init__(self) -> None:
        if self.kind not in get_args(Kind):
            raise ValueError(f"A chart's kind is one of {', '.join(get_args(Kind))}, not {self.kind!r}.")
