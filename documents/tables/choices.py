"""What a person decides about a file, and what a reader reports back so that they can decide."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

DateOrder = Literal["mdy", "dmy"]
Edge = Literal["beginning", "ending"]
Unit = Literal["MW", "kW"]
Hour25 = Literal["repeat", "last"]

# The columns that can be chosen, for each kind of table.
FIELDS = {
    "hourly-load": ["mw", "datetime", "hour"],
    "offers": ["resource", "mw", "price"],
    "forward-prices": ["month", "on-peak price", "off-peak price"],
    "earlier-results": [
        "auction date",
        "delivery start",
        "delivery end",
        "tranches",
        "price",
        "tranche percent",
        "supplier",
    ],
    "table": [],
}


def option_name(field_name: str) -> str:
    """A field as `downtick check --field` names it."""
    return field_name.removesuffix(" price").replace(" ", "-")


def squash(title: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", title).casefold())


@dataclass(frozen=True)
class Choices:
    """Whatever is left empty is told from the file."""

    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # A title for each field's name.
    where: Mapping[str, list[str]] = field(default_factory=dict)  # For each title, the values whose rows are kept.
    sum: list[str] = field(default_factory=list)  # Rows that differ only under these titles are added up.
    zone: str | None = None
    edge: Edge | None = None
    unit: Unit | None = None
    date_order: DateOrder | None = None
    hour_25: Hour25 | None = None

    def as_json(self) -> dict[str, Any]:
        """`Choices(**json)` gives them back."""
        return {name: value for name, value in asdict(self).items() if value}


class TooLong(Exception):
    """The file needs more work than `Reading.most_cells` allows."""


@dataclass
class Reading:
    """One reading of a file. The reader fills in the second group of fields as it goes, even if it then refuses."""

    choices: Choices = field(default_factory=Choices)
    progress: Callable[[float], None] = lambda share: None
    most_rows: int | None = None  # Of each sheet. The rest is not looked at.
    most_cells: int | None = None
    zone_is_given: bool = False  # Then text above the header does not overrule the reader's `zone`.

    sheets: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    labels: dict[str, list[str]] = field(default_factory=dict)  # The values of each column that tells rows apart.
    used: dict[str, Any] = field(default_factory=dict)  # As `Choices.as_json`, with what was told from the file.
    warnings: list[str] = field(default_factory=list)

    def allow(self, cells: int) -> None:
        if self.most_cells is not None and cells > self.most_cells:
            raise TooLong
