"""Files for the readers' tests, and a way to look at what they refuse."""

import io
import zipfile
from datetime import UTC, datetime

import openpyxl
import pytest
from hypothesis import settings

from documents.peak_hours import EASTERN, HOUR
from documents.tables import TableError

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=80)


def text(*lines):
    return "\n".join(lines).encode()


def xlsx(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def with_part(workbook, name, change):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return output.getvalue()


def hour_starts(first_day, count):
    start = datetime(first_day.year, first_day.month, first_day.day, tzinfo=EASTERN).astimezone(UTC)
    return [start + number * HOUR for number in range(count)]


def hour_ending(start):
    return f"{start.astimezone(EASTERN) + HOUR:%Y-%m-%d %H:%M}"


def refusal(read, data, **options):
    with pytest.raises(TableError) as error:
        read(data, **options)
    return error.value


def data_miner(first_day, hours, areas):
    """`areas` gives the MW of each (zone, load area)."""
    rows = [
        f"{start:%m/%d/%Y %I:%M:%S %p},{start.astimezone(EASTERN):%m/%d/%Y %I:%M:%S %p},{zone},{area},{mw},True"
        for start in hour_starts(first_day, hours)
        for (zone, area), mw in areas.items()
    ]
    return text("datetime_beginning_utc,datetime_beginning_ept,zone,load_area,mw,is_verified", *rows)
