"""`downtick check KIND FILE`: read a table exactly as its upload does, and print what was understood."""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path
from zoneinfo import ZoneInfo

from documents import tables
from documents.peak_hours import EASTERN
from documents.tables.choices import FIELDS, option_name

Result = tables.HourlyLoad | tables.Offers | tables.ForwardPrices | tables.EarlierResults | tables.DataTable

READERS: dict[str, Callable[..., Result]] = {
    "hourly-load": lambda data, args, **more: tables.read_hourly_load(data, zone=args.zone or EASTERN, **more),
    "offers": lambda data, _, **more: tables.read_offers(data, **more),
    "forward-prices": lambda data, _, **more: tables.read_forward_prices(data, **more),
    "earlier-results": lambda data, _, **more: tables.read_earlier_results(data, **more),
    "table": lambda data, _, **more: tables.read_data_table(data, **more),
}
_FIELDS = {kind: {option_name(name): name for name in names} for kind, names in FIELDS.items()}
_ONLY_FOR = dict.fromkeys(["sum", "edge", "times_in", "hour_25"], ("hourly-load",)) | dict.fromkeys(
    ["column", "unit"], ("hourly-load", "offers")
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("kind", choices=READERS, metavar="KIND", help=", ".join(READERS))
    add("file", type=Path, metavar="FILE", help="a CSV file or an xlsx workbook")
    add("--zone", type=_zone, help=f"of hourly load's months, and of times that name none (default: {EASTERN})")
    add("--date-order", choices=["mdy", "dmy"], help="how to read a date such as 1/2/2024")
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    add("--column", metavar="TITLE", help="the column of load, or of an offer's MW")
    add("--field", type=_pair, action="append", default=[], metavar="NAME=TITLE", help="any other column")
    add("--where", type=_pair, action="append", default=[], metavar="TITLE=VALUE", help="keep only those rows")
    add("--sum", action="append", default=[], metavar="TITLE", help="add up rows that differ only in that column")
    add("--edge", choices=["beginning", "ending"], help="which end of its hour a time is")
    add("--times-in", type=_zone, metavar="ZONE", help="the zone of the file's times, whatever its titles say")
    add("--unit", type=_unit, choices=["MW", "kW"], help="kW is converted")
    add("--hour-25", choices=["repeat", "last"], help="whether hour 25 repeats hour 2, or ends its day")


def run(args: argparse.Namespace) -> int:
    if misuse := _misuse(args):
        print(misuse, file=sys.stderr)
        return 2
    reading = tables.Reading(_choices(args), zone_is_given=args.zone is not None)
    try:
        with args.file.open("rb") as file:
            data = file if file.seekable() else file.read(tables.MAX_BYTES + 1)
            result = READERS[args.kind](data, args, reading=reading)
    except OSError as error:
        print(f"Cannot read {args.file}: {error.strerror}.", file=sys.stderr)
        return 2
    except tables.TableError as error:
        print("\n".join(error.summary(options=True)), file=sys.stderr)
        return 2
    for note in (*result.notes, *reading.warnings):
        print(note, file=sys.stderr)
    report = result.as_json()
    if args.kind == "hourly-load" or reading.choices.as_json().keys() - {"date_order"}:
        report |= {"choices": reading.used, "warnings": reading.warnings}
    print(json.dumps(report, indent=2))
    return 0


def _misuse(args: argparse.Namespace) -> str:
    for name, kinds in _ONLY_FOR.items():
        if getattr(args, name) and args.kind not in kinds:
            return f"--{name.replace('_', '-')} is only for {' and '.join(kinds)}."
    for name, _ in args.field:
        if name not in _FIELDS[args.kind]:
            return f"{args.kind} has no field {name!r}. Its fields: {', '.join(_FIELDS[args.kind]) or 'none'}."
    return ""


def _choices(args: argparse.Namespace) -> tables.Choices:
    where: dict[str, list[str]] = {}
    for title, value in args.where:
        where.setdefault(title, []).append(value)
    columns = {_FIELDS[args.kind][name]: title for name, title in args.field}
    return tables.Choices(
        sheet=args.sheet,
        columns=columns | ({"mw": args.column} if args.column else {}),
        where=where,
        sum=args.sum,
        zone=args.times_in and args.times_in.key,
        edge=args.edge,
        unit=args.unit,
        date_order=args.date_order,
        hour_25=args.hour_25,
    )


def _pair(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"{text!r} needs a name, = and a value, such as zone=ATSI")
    return name, value


def _unit(text: str) -> str:
    return {"mw": "MW", "kw": "kW"}.get(text.lower(), text)


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise argparse.ArgumentTypeError(f"{name!r} is not a time zone such as America/New_York") from None
