"""`downtick check KIND FILE`: read a table exactly as its upload does, and print what was understood."""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path
from zoneinfo import ZoneInfo

from documents import tables
from documents.peak_hours import EASTERN

Result = tables.HourlyLoad | tables.Offers | tables.ForwardPrices | tables.EarlierResults | tables.DataTable

READERS: dict[str, Callable[[bytes, argparse.Namespace], Result]] = {
    "hourly-load": lambda data, args: tables.read_hourly_load(data, zone=args.zone, date_order=args.date_order),
    "offers": lambda data, _: tables.read_offers(data),
    "forward-prices": lambda data, args: tables.read_forward_prices(data, date_order=args.date_order),
    "earlier-results": lambda data, args: tables.read_earlier_results(data, date_order=args.date_order),
    "table": lambda data, args: tables.read_data_table(data, date_order=args.date_order),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=READERS, metavar="KIND", help=", ".join(READERS))
    parser.add_argument("file", type=Path, metavar="FILE", help="a CSV file or an xlsx workbook")
    parser.add_argument("--zone", type=_zone, default=EASTERN, help="of hourly load's times (default: %(default)s)")
    parser.add_argument("--date-order", choices=["mdy", "dmy"], help="how to read a date such as 1/2/2024")


def run(args: argparse.Namespace) -> int:
    try:
        with args.file.open("rb") as file:
            result = READERS[args.kind](file.read(tables.MAX_BYTES + 1), args)
    except OSError as error:
        print(f"Cannot read {args.file}: {error.strerror}.", file=sys.stderr)
        return 2
    except tables.TableError as error:
        print("\n".join(error.messages), file=sys.stderr)
        return 2
    for note in result.notes:
        print(note, file=sys.stderr)
    print(json.dumps(result.as_json(), indent=2))
    return 0


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise argparse.ArgumentTypeError(f"{name!r} is not a time zone such as America/New_York") from None
