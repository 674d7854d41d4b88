"""A load's unit where its own title gives none: in a column of units, or in the text around the table."""

import re

from documents.numbers import quote
from documents.tables.choices import squash
from documents.tables.errors import Problem, TableError
from documents.tables.table import Table

_UNIT_TITLE = re.compile(r"(value|load|usage|energy)?(uom|units?(ofmeasure(ment)?)?)")
# Not the unit of a price, as in cents per kWh.
_UNIT = re.compile(r"(?<![a-z/])(?<!per )(?:([kmg])wh?(?![a-z])|(k)ilowatt|(m)egawatt|(g)igawatt)", re.IGNORECASE)
_NAMES = {"k": "kW", "m": "MW", "g": "GW"}


def units_in(text: str) -> set[str]:
    return {_NAMES["".join(groups).lower()] for groups in _UNIT.findall(text)}


def check_unit(table: Table) -> None:
    """An unheeded kW would bill a thousand times the load."""
    chosen = table.reading.choices.unit
    places = [
        (f"The column {quote(title)}", units_in(" ".join(set(table.texts(column)))))
        for column, title in enumerate(table.titles)
        if _UNIT_TITLE.fullmatch(squash(title))
    ]
    for place, units in places:
        if len(units) > 1:
            cause = f"{place} holds {' and '.join(sorted(units))}. Keep the rows of one unit."
            raise TableError([Problem(cause, option="--where TITLE=VALUE")])
    titled = units_in(table.titles[table.columns.get("mw", table.columns.get("hours", 0))])
    for place, units in [*places, ("The text around the table", units_in(table.heading))]:
        if not units or titled & units or units == {chosen or "MW"}:
            continue
        said = f"{place} speaks of {' and '.join(sorted(units))}"
        if not chosen and not titled:
            advice = "Give the load in MW, or choose the unit." if "GW" in units else "Choose the unit."
            raise TableError([Problem(f"{said}. {advice}", option="--unit kW or MW")])
        if (used := chosen or min(titled)) not in units:
            table.reading.warnings.append(f"{said}, but the load is read as {used}.")
