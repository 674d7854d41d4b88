"""One reading of an uploaded file, from its bytes to plain JSON, so that another process can do it."""

import hashlib
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from documents.cells import clean_text
from documents.tables import summaries
from documents.tables.choices import Choices, Reading, squash
from documents.tables.errors import TableError
from documents.tables.forward_prices import ForwardPrice, ForwardPrices, read_forward_prices
from documents.tables.generic import DataTable, read_data_table
from documents.tables.hourly_load import read_hourly_load
from documents.tables.load import Hour, HourlyLoad
from documents.tables.offers import OfferBlock, Offers, read_offers

Json = dict[str, Any]
Result = HourlyLoad | ForwardPrices | Offers | DataTable

HOURLY_LOAD, FORWARD_PRICES, OFFERS, TABLE = "hourly-load", "forward-prices", "offers", "table"

_ROWS_FOR_THE_HEADER = 120
_PROBLEMS_KEPT = 200
_SHARE_OF_READING = 0.8  # Of the whole work. Totals and downloads are the rest.


@dataclass(frozen=True)
class Task:
    """`options` may have `zone`; `capacities` and `max_blocks` for offers; and `downloads` for the data room."""

    kind: str
    options: Json
    choices: Json
    remembered: Mapping[str, Json] | None = None  # Choices by header. Only a file's first reading looks for its header.
    most_cells: int | None = None


@dataclass
class Examined:
    """`outcome` is all that a preview shows. `payload` is what would be stored, and is empty if the file is refused."""

    choices: Json
    header: str = ""
    is_remembered: bool = False
    outcome: Json = field(default_factory=dict)
    payload: bytes = b""


def examine(data: bytes, task: Task, progress: Callable[[float], None] = lambda share: None) -> Examined:
    """Raises only `TooLong`."""
    examined = Examined(task.choices) if task.remembered is None else _recall(data, task, task.remembered)
    reading = Reading(
        Choices(**examined.choices), lambda share: progress(share * _SHARE_OF_READING), most_cells=task.most_cells
    )
    try:
        result = _read(data, task, reading)
        summary, payload = _pack(result, downloads=task.options.get("downloads", False))
        examined.payload = json.dumps(payload | {"notes": result.notes}).encode()
        outcome: Json = {"notes": result.notes, "summary": summary}
    except TableError as error:
        problems = [asdict(problem) for problem in error.problems[:_PROBLEMS_KEPT]]
        outcome = {"causes": error.summary(), "problems": problems}
    seen = {name: getattr(reading, name) for name in ("sheets", "titles", "labels", "used", "warnings")}
    examined.outcome = outcome | seen
    return examined


def _recall(data: bytes, task: Task, remembered: Mapping[str, Json]) -> Examined:
    glance = Reading(most_rows=_ROWS_FOR_THE_HEADER, most_cells=task.most_cells)
    with suppress(TableError):
        _read(data, task, glance)
    header = hashlib.sha256(clean_text(",".join(map(squash, glance.titles))).encode()).hexdigest()
    earlier = dict(remembered.get(header, {})) if glance.titles else {}
    if earlier.get("sheet") not in glance.sheets:
        earlier.pop("sheet", None)
    return Examined(earlier | task.choices, header, bool(earlier))


def _read(data: bytes, task: Task, reading: Reading) -> Result:
    options = task.options
    if task.kind == HOURLY_LOAD:
        return read_hourly_load(data, zone=ZoneInfo(options["zone"]), reading=reading)
    if task.kind == OFFERS:
        capacities = {name: Decimal(mw) for name, mw in options["capacities"].items()}
        return read_offers(data, capacities=capacities, max_blocks=options["max_blocks"], reading=reading)
    if task.kind == FORWARD_PRICES:
        return read_forward_prices(data, reading=reading)
    return read_data_table(data, reading=reading)


def _pack(result: Result, *, downloads: bool) -> tuple[Json, Json]:
    """The summary and the payload."""
    if isinstance(result, Offers):
        blocks = [[block.resource, str(block.mw), str(block.price), block.row] for block in result.blocks]
        mw = sum(block.mw for block in result.blocks)
        return {"blocks": [block[:3] for block in blocks], "mw": str(mw)}, {"blocks": blocks}
    if isinstance(result, ForwardPrices):
        prices = [[str(row.month), f"{row.on_peak:f}", f"{row.off_peak:f}"] for row in result.prices]
        return result.as_json(), {"prices": prices}
    if isinstance(result, HourlyLoad) and not downloads:
        return summaries.of_load(result), {"hours": [[start.isoformat(), f"{mw:f}"] for start, mw in result.hours]}
    packed = summaries.for_data_room(result)
    return packed["summary"], packed


def load_from(payload: Json, zone: ZoneInfo) -> HourlyLoad:
    hours = tuple(Hour(datetime.fromisoformat(start), Decimal(mw)) for start, mw in payload["hours"])
    return HourlyLoad(hours, zone, tuple(payload["notes"]))


def prices_from(payload: Json) -> ForwardPrices:
    prices = (
        ForwardPrice(date.fromisoformat(month), Decimal(on), Decimal(off)) for month, on, off in payload["prices"]
    )
    return ForwardPrices(tuple(prices), notes=tuple(payload["notes"]))


def offers_from(payload: Json) -> Offers:
    blocks = (OfferBlock(name, Decimal(mw), Decimal(price), row) for name, mw, price, row in payload["blocks"])
    return Offers(tuple(blocks), tuple(payload["notes"]))
