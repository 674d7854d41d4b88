"""The layouts of real exports, with invented figures, and the choices that settle their doubts."""

import csv
import io
import json
import math
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from documents.peak_hours import HOUR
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


def hourly(header, row, *, below=""):
    """Two July days, from a format with `end`, `start`, `utc_end`, `number` and `mw`."""
    starts = [datetime.fromisoformat("2024-07-15") + timedelta(hours=count) for count in range(48)]
    rows = [
        row.format(start=start, end=start + HOUR, utc_end=start + 5 * HOUR, number=start.hour + 1, mw=SHAPE[start.hour])
        for start in starts
    ]
    return "\n".join([header, *rows, "", below]).encode()


SHAPE = [round(2000 + 500 * math.cos((hour - 16) / 12 * math.pi)) for hour in range(24)]
PLAIN = hourly("Datetime,MW", "{end},{mw}")


@pytest.mark.parametrize(
    "data",
    [
        hourly("Datetime,Usage,UOM", "{end},{mw}000,KWH"),
        hourly("Hourly kW demand\nDatetime,Load", "{end},{mw}000"),
        hourly("Datetime,Load", "{end},{mw}000", below="Note: all values in kilowatts"),
    ],
    ids=["column", "above", "below"],
)
def test_kw_is_noticed_wherever_the_file_says_it(data):
    assert "speaks of kW" in refused(data) and "--unit kW" in refused(data)
    load, reading = read(data, unit="kW")
    assert (load.hours, reading.warnings) == (read(PLAIN)[0].hours, [])
    assert "but the load is read as MW" in read(data, unit="MW")[1].warnings[0]


@pytest.mark.parametrize(
    "data",
    [
        hourly("Datetime,Time zone,MW", "{utc_end},UTC,{mw}"),
        hourly("Datetime UTC,Time zone,MW", "{utc_end},Central,{mw}"),
        hourly("Datetime,MW", "{utc_end},{mw}", below="Note: times are in UTC"),
        hourly("Datetime,MW", "{start},{mw}", below="Note: hour beginning"),
        hourly("Datetime,HE,MW", "{start},{number},{mw}"),
        hourly("Datetime,HE,MW", "{end},{number},{mw}"),
        hourly("Start,End,MW", "{start},{end},{mw}"),
        hourly("period,value,value-units", "{end:%Y-%m-%dT%H}-04,{mw},megawatthours"),
        hourly("Billed in cents per kWh\nDatetime,Load", "{end},{mw}"),
    ],
    ids=lambda data: data.decode()[:45],
)
def test_hints_beside_and_below_the_times_are_heeded(data):
    assert read(data)[0].hours == read(PLAIN)[0].hours


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (hourly("Datetime,Time zone,MW", "{end},CDT,{mw}"), "not Eastern"),
        (hourly("Datetime,DAYTON,AEP,Total Load", "{end},{mw},5,9000"), "could each be the load"),
        (hourly("Datetime,SSO,Losses (MW)", "{end},{mw},5"), "could each be the load"),
        (b"Date,HE,MW\n2024-07-15,00:00,1\n2024-07-15,23:00,1\n2024-07-15,22:00,1", "Write 24:00"),
    ],
    ids=["central", "total", "losses", "backwards"],
)
def test_a_likely_misreading_is_refused(data, words):
    assert words in refused(data)


@pytest.mark.parametrize(
    ("data", "choices", "words"),
    [
        (PLAIN, {"unit": "kW"}, "speaks of MW, but is read as kW"),
        (hourly("Datetime,MW", "{end}-04:00,{mw}"), {"zone": "UTC"}, "has no effect"),
        (hourly("Datetime,Load,Load with losses", "{end},{mw},9"), {}, "and not “Load with losses”"),
        (hourly("Datetime,MW", "{start},{mw}").rsplit(b"\n", 6)[0], {}, "start at 00:00"),
        (PLAIN.replace(b",2500", b",0"), {}, "Hours with no load: 2"),
        (PLAIN.replace(b",2500", b",999999"), {}, "5 times the usual load: 2"),
        (hourly("Area,Datetime,MW", ",{end},{mw}").replace(b"\n,", b"\nOE,", 1), {"where": {"Area": ["OE"]}}, ": 47."),
    ],
    ids=["unit", "offset", "rival", "edge", "zero", "spike", "merged cells"],
)
def test_a_possible_misreading_is_warned_of(data, choices, words):
    (warning,) = read(data, **choices)[1].warnings
    assert words in warning


def test_a_zone_is_not_added_to_its_areas_among_other_zones():
    data = hourly("Datetime,Area,MW", "{end},OE,{mw}\n{end},DAY,777\n{end},PAPWR,10000\n{end},ATSI,1{mw}")
    load, reading = read(data, sum=["Area"])
    assert [mw for _, mw in load.hours] == [mw + 10777 for mw in SHAPE * 2]
    assert reading.warnings == ["Left out of the sum, as a total of other rows: “ATSI”."]


def test_an_offer_for_several_years_is_warned_of():
    reading = Reading()
    read_offers(b"Resource,MW,Price,Delivery year\nA,1,90,2027/28\nA,1,95,2028/29", reading=reading)
    assert reading.warnings == ["“Delivery year” holds “2027/28”, “2028/29”, which are read as one offer."]
