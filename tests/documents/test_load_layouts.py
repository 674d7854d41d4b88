"""The layouts of real exports, with invented figures, and the choices that settle their doubts."""

import csv
import io
import json
import math
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from documents.tables import Choices, Reading, read_forward_prices, read_hourly_load, read_offers
from downtick.cli import main
from tests.documents.files import hour_starts, refusal, text, xlsx

FILES = Path(__file__).parent / "load_files"
CASES = json.loads((FILES / "cases.json").read_text())
HOURS = ",".join(f"HE{hour:02}" for hour in range(1, 25))


def check(capsys, path, *args, kind="hourly-load"):
    code = main(["check", kind, str(path), *args])
    printed = capsys.readouterr()
    return json.loads(printed.out) if code == 0 else None, printed.err


def read(data, **choices):
    reading = Reading(Choices(**choices))
    return read_hourly_load(data, reading=reading), reading


def loads(data, **choices):
    return [mw for _, mw in read(data, **choices)[0].hours]


def refused(data, **choices):
    return "\n".join(refusal(read_hourly_load, data, reading=Reading(Choices(**choices))).summary(options=True))


def resaved(data, form):
    rows = list(csv.reader(io.StringIO(data.decode())))
    if form == "workbook":
        return xlsx([[float(cell) if cell.replace(".", "").isdigit() else cell for cell in row] for row in rows])
    if form == "semicolons":
        cells = [[cell.replace(".", ",") if cell.replace(".", "").isdigit() else cell for cell in row] for row in rows]
        return "\r\n".join(map(";".join, cells)).encode("utf-8-sig")
    return "\r\n".join("\t".join([*row, "", ""]) for row in rows).encode("utf-16") if form == "tabs" else data


@pytest.mark.parametrize("form", ["as it is", "workbook", "semicolons", "tabs"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join([case["file"], *case["args"]]))
def test_case(case, form, capsys, tmp_path):
    (tmp_path / "file").write_bytes(resaved((FILES / case["file"]).read_bytes(), form))
    report, errors = check(capsys, tmp_path / "file", *case["args"])
    if "refusal_names" in case:
        assert report is None and len(errors.splitlines()) <= 10
        assert [word for word in case["refusal_names"] if word not in errors] == []
        return
    report["on_peak_mwh"] = str(sum(Decimal(month["on_peak_mwh"]) for month in report["months"]))
    expected = {key: value for key, value in case.items() if key not in ("file", "args")}
    assert {key: report[key] for key in expected} == expected
    assert report["warnings"] == []


def test_the_json_reports_the_choices(capsys):
    report, _ = check(capsys, FILES / "data-miner-two-load-areas.csv", "--where", "zone=atsi", "--sum", "load_area")
    assert report["choices"] == {
        "where": {"zone": ["atsi"]},
        "sum": ["load_area"],
        "columns": {"datetime": "datetime_beginning_utc", "mw": "mw"},
        "zone": "UTC",
        "edge": "beginning",
        "unit": "MW",
    }


@pytest.mark.parametrize(
    ("name", "args", "warning"),
    [
        ("utc-unlabelled.csv", [], "peaks at night, at 21:00"),
        ("hours-0-to-23.csv", [], "suggests hour beginning. They are read as hour ending"),
        ("missing-marker.csv", ["--edge", "beginning"], "suggests hour ending"),
        ("utc-said-above-header.csv", ["--times-in", "America/New_York"], "The file says UTC"),
    ],
)
def test_a_doubtful_reading_is_warned_of(name, args, warning, capsys):
    report, errors = check(capsys, FILES / name, *args)
    assert warning in report["warnings"][0] and warning in errors


def test_an_option_of_another_kind_is_refused(capsys):
    assert check(capsys, FILES / "wide-he01-he24.csv", "--edge", "ending", kind="table")[0] is None


def test_forward_prices_may_title_their_month_time():
    prices = read_forward_prices((FILES / "forward-month-titled-time.csv").read_bytes()).prices
    assert [(row.month.month, str(row.on_peak)) for row in prices] == [(6, "48.1"), (7, "66.35"), (8, "59.9")]


def areas(*rows):
    return text("datetime,zone,area,mw", *(f"2024-07-01 0{hour}:00,{row}" for hour in (1, 2) for row in rows))


@pytest.mark.parametrize("total", ["RTO,RTO,900", "A,Whole,30"])
def test_a_total_is_never_added_to_its_parts(total):
    load, reading = read(areas("A,North,10", "A,South,20", total), sum=["area"])
    assert load.mwh == 60 and "as a total" in reading.warnings[0]


def test_zones_are_added_only_when_asked():
    data = areas("A,North,10", "A,South,20", "B,West,5", "RTO,RTO,35")
    assert "--where zone=A or --sum zone" in refused(data, sum=["area"])
    assert loads(data, sum=["area"], where={"zone": ["A"]}) == [30, 30]
    assert loads(data, sum=["area"], where={"area": ["North", "South"]}) == [30, 30]
    assert loads(data, sum=["area", "zone"]) == loads(data, where={"zone": ["RTO"]}) == [35, 35]
    assert "No row has “C”. The column holds “A”, “B”, “RTO”" in refused(data, where={"zone": ["C"]})
    assert "No single column is titled “place”" in refused(data, where={"place": ["C"]})


def test_an_hour_that_lacks_a_part_is_a_gap_and_a_part_is_not_added_twice():
    data = areas("A,North,10", "A,South,20")
    load, reading = read(data + b"\n2024-07-01 03:00,A,North,10", sum=["area"])
    assert load.mwh == 60 and "no load for “South”: 1" in reading.warnings[0]
    assert "This repeats row 2" in refused(data + b"\n2024-07-01 01:00,A,North,10", sum=["area"])


DAY = [round(1000 - 300 * math.cos((hour - 4) / 4)) for hour in range(25)]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        (f"{HOURS},HE25", DAY),
        (f"{HOURS},HE25", [*DAY[:2], *DAY[3:], DAY[2]]),
        (HOURS.replace("HE03", "HE02*,HE03"), DAY),
        (",".join(map(str, range(1, 26))), DAY),
    ],
)
def test_a_column_for_each_of_25_hours(header, values):
    load, _ = read(text(f"Date,{header}", f"2024-11-03,{','.join(map(str, values))}"))
    assert load.hours == tuple(zip(hour_starts(date(2024, 11, 3), 25), DAY, strict=True))


def test_hour_25_can_be_chosen_also_in_rows():
    data = text("Date,Hour,MW", *(f"2024-11-03,{hour},{hour}" for hour in range(1, 26)))
    assert "--hour-25" in refused(data)
    assert loads(data, hour_25="last") == list(range(1, 26))
    assert loads(data, hour_25="repeat") == [1, 2, 25, *range(3, 25)]


@pytest.mark.parametrize(("at", "filler"), [(1, ""), (2, ""), (2, "0"), (23, "")])
def test_a_column_for_each_hour_on_the_spring_night(at, filler):
    values = [*map(str, DAY[:at]), filler, *map(str, DAY[at:23])]
    load, _ = read(text(f"Date,{HOURS},HE25", f"2024-03-10,{','.join(values)},"))
    assert load.hours == tuple(zip(hour_starts(date(2024, 3, 10), 23), DAY, strict=False))


def test_year_month_and_day_may_stand_apart():
    first = hour_starts(date(2024, 7, 2), 1)[0]
    assert read(text("Year,Month,Day,Hour,MW", "2024,7,2,1,5"))[0].hours == ((first, 5),)
    assert loads(text("Year,Month,Day,Hour,MW", "2024,7,2,1,5", "Total,7,2,1,5")) == [5]
    wide = text(f"YEAR,MONTH,DAY,{HOURS}", f"2024,Jul,2,{','.join(map(str, DAY[:24]))}")
    assert read(wide)[0].hours[0] == (first, DAY[0])


@pytest.mark.parametrize(
    "rows",
    [
        ["01:00,1", "02:00,2", "02:00 DST,3", "03:00,4"],
        ["03:00,4", "02:00 DST,3", "02:00,2", "01:00,1"],
        ["03:00,4", "02:00,3", "02:00,2", "01:00,1"],
        ["01:00 DST,1", "02:00 DST,2", "02:00,3", "03:00,4"],
    ],
)
def test_the_autumn_hours_keep_their_order(rows):
    assert loads(text("Hour Ending,MW", *(f"2024-11-03 {row}" for row in rows))) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("heading", "zone", "edge"),
    [
        ("Load by hour beginning (GMT)", "UTC", "beginning"),
        ("Exported 2024-07-18 09:30 UTC", "America/New_York", "ending"),
        ("Dutch County load", "America/New_York", "ending"),
    ],
)
def test_text_above_the_header_is_heeded(heading, zone, edge):
    used = read(text(heading, "datetime,mw", "2024-01-31 01:00,5"))[1].used
    assert (used["zone"], used["edge"]) == (zone, edge)


def test_times_that_disagree_are_pointed_out():
    _, reading = read(text("Datetime,Datetime UTC,MW", "2024-01-31 01:00,2024-01-31 09:00,5"))
    assert "“Datetime” disagrees with “Datetime UTC”" in reading.warnings[0]
    assert "Choose one" in refused(text("Datetime,Timestamp,MW", "2024-01-31 01:00,2024-01-31 09:00,5"))


@pytest.mark.parametrize("hours", [("900.0", "1000.0", "1100.0"), ("900", "1,000", "1,100"), ("900", "1 000", "1 100")])
def test_hours_in_hundreds_may_be_formatted_as_figures(hours):
    load, _ = read(text("Date;Hour;MW", *(f"2024-07-02;{hour};5" for hour in hours)))
    assert [start for start, _ in load.hours] == hour_starts(date(2024, 7, 2), 11)[8:]


def test_kilowatts_are_converted_when_chosen():
    data = text("datetime,Load (kW)", "2024-01-31 01:00,1250.5")
    assert "--unit kW" in refused(data) and loads(data, unit="kW") == [Decimal("1.2505")]
    offers = read_offers(text("resource,kW,price", "a,1500,2"), reading=Reading(Choices(unit="kW")))
    assert offers.blocks[0].mw == Decimal("1.5")


def test_a_sheet_can_be_chosen():
    book = xlsx(*([["datetime", "mw"], ["2024-01-31 01:00", mw]] for mw in (5, 7)))
    assert "--sheet" in refused(book) and loads(book, sheet="Sheet1") == [7]
    assert "no sheet “June”" in refused(book, sheet="June")
