import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from documents.peak_hours import EASTERN, HOUR
from documents.tables import read_hourly_load
from tests.documents.files import hour_ending, hour_starts, refusal, seeded, text, xlsx


def load_file(starts):
    return text("Datetime,ZONE_MW", *(f"{hour_ending(start)},100.5" for start in starts))


def starts_of(load):
    return [hour.start for hour in load.hours]


def test_a_month_with_a_clock_change_and_a_holiday():
    load = read_hourly_load(load_file(hour_starts(date(2024, 11, 1), 721)))
    (month,) = load.months
    assert (month.month, month.hours, month.missing_hours) == (date(2024, 11, 1), 721, 0)
    assert (month.on_peak_mwh, month.off_peak_mwh) == (320 * Decimal("100.5"), 401 * Decimal("100.5"))
    assert (load.missing, load.notes) == ((), ())


def test_hours_ending_8_to_23_are_on_peak():
    load = read_hourly_load(text("Date,HE,Load", *(f"2024-07-03,{hour},{hour}" for hour in range(1, 25))))
    assert (load.months[0].on_peak_mwh, load.months[0].off_peak_mwh) == (sum(range(8, 24)), sum(range(1, 8)) + 24)
    assert load.peak == (datetime(2024, 7, 4, 3, tzinfo=UTC), 24)


SPELLINGS = {
    "midnight": text("datetime,mw", "2024-01-31 23:00:00,1", "2024-02-01 00:00:00,2"),
    "24:00": text("Hour Ending,MW", "2024-01-31 23:00,1", "2024-01-31 24:00,2"),
    "offsets": text("timestamp,load", "2024-01-31T23:00:00-05:00,1", "2024-02-01T05:00Z,2"),
    "American": text("Date/Time,Load (MW)", "1/31/2024 11:00 PM,1", "2/1/2024 12:00 AM,2"),
    "European": text("datetime;mw", "31.01.2024 23:00;1,0", "01.02.2024;2,0"),
    "names": text("datetime,mw", '"Wed, Jan 31, 2024 11 pm",1', "1-Feb-24 00:00,2"),
    "hour column": text("Date,Hour ending,MWh", "20240131,HE23,1", "20240131,2400,2"),
    "time column": text("Date,Time,MW", "2024-01-31,23:00,1", "2024-01-31,24:00,2"),
    "beginning": text("Date,Hour beginning,MW", "2024-01-31,22,1", "2024-01-31,23,2"),
    "UTC": text("datetime_beginning_utc,load_area,mw", "2024-02-01 03:00,X,1", "2024-02-01 04:00,X,2"),
    "start and end": text("Date,Start Time,End Time,MW", "2024-01-31,22:00,23:00,1", "2024-01-31,23:00,00:00,2"),
    "EIA": text("Data Date,Local Time at End of Hour,Demand (MW)", "x,1/31/2024 11:00 PM,1", "x,2/1/2024 12:00 AM,2"),
    "drift": text("datetime,mw", "2024-01-31 22:59:59.995,1", "2024-01-31 23:59:59.995,2"),
    "workbook": xlsx(
        [["datetime", "mw"], [datetime.fromisoformat("2024-01-31 22:59:59.997"), 1], [date(2024, 2, 1), 2.0]]
    ),
    "workbook times": xlsx(
        [["date", "time", "mw"], [date(2024, 1, 31), time(23), 1], [date(2024, 1, 31), timedelta(hours=24), 2]]
    ),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings_of_the_same_two_hours(name):
    first = datetime(2024, 2, 1, 3, tzinfo=UTC)
    assert read_hourly_load(SPELLINGS[name]).hours == ((first, 1), (first + HOUR, 2))


def test_another_zone():
    load = read_hourly_load(text("datetime,mw", "2024-01-31 23:00,1"), zone=ZoneInfo("America/Chicago"))
    assert starts_of(load) == [datetime(2024, 2, 1, 4, tzinfo=UTC)]


@pytest.mark.parametrize("labels", [(1, 2, 4), (1, 3, 4)])
def test_the_spring_night_has_no_gap(labels):
    load = read_hourly_load(text("date,hour,mw", *(f"2024-03-10,{hour},5" for hour in labels)))
    assert starts_of(load) == hour_starts(date(2024, 3, 10), 3)


def test_the_autumn_hour_is_kept_twice_but_not_three_times():
    rows = ["datetime,mw", "2024-11-03 02:00,7", "2024-11-03 01:00,6", "2024-11-03 02:00,8"]
    assert read_hourly_load(text(*rows)).hours == tuple(zip(hour_starts(date(2024, 11, 3), 3), (6, 7, 8), strict=True))
    assert "Row 5, column datetime: This repeats row 2 and row 4" in str(
        refusal(read_hourly_load, text(*rows, rows[1]))
    )


def test_hours_may_end_at_the_time_on_the_wall():
    starts = hour_starts(date(2024, 11, 3), 4)
    rows = [f"{(start + HOUR).astimezone(EASTERN):%Y-%m-%d %H:%M},{mw}" for mw, start in enumerate(starts)]
    assert read_hourly_load(text("datetime_ending_ept,mw", *rows)).hours == tuple(zip(starts, range(4), strict=True))
    # Hours that begin have the same labels, so the title must say which these are.
    assert "whether a time begins or ends" in str(refusal(read_hourly_load, text("datetime,mw", *rows)))


def test_est_in_a_title_is_never_settled_silently():
    summer, winter = "2024-07-03 07:00,5", "2024-01-03 07:00,5"
    loose = read_hourly_load(text("datetime_est,mw", summer))
    assert loose.months[0].off_peak_mwh == 5 and "read as daylight time in summer" in loose.notes[0]
    assert read_hourly_load(text("datetime_est,mw", winter)).notes == ()
    strict = read_hourly_load(text("Datetime (EST all year),mw", summer))
    assert (strict.months[0].on_peak_mwh, strict.notes) == (5, ())


def test_gaps_and_empty_cells_are_reported_and_not_filled():
    load = read_hourly_load(text("datetime,mw", "2024-11-03 01:00,6", "2024-11-03 03:00,", "2024-11-03 04:00,4"))
    assert (load.mwh, len(load.missing)) == (10, 3)
    assert "2024-11-03 01:00 EDT to 2024-11-03 03:00 EST (3 hours)" in load.notes[-1]
    assert load.months[0].missing_hours == 719


def test_every_faulty_row_is_listed():
    rows = ["01:00,5", "01:00,5", "02:15,5", "03:00,many", "04:00,-1", "25:00,5"]
    error = refusal(read_hourly_load, text("datetime,mw", *(f"2024-05-01 {row}" for row in rows), "2024-02-30 01:00,5"))
    assert [(problem.row, problem.column) for problem in error.problems] == [
        (3, "datetime"),
        (4, "datetime"),
        (5, "mw"),
        (6, "mw"),
        (7, "datetime"),
        (8, "datetime"),
    ]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["datetime,mw", "1/2/2024 01:00,5"], "month or the day first"),
        (["datetime,mw", "13/2/2024 01:00,5", "2/14/2024 01:00,5"], "in row 3 has the month first"),
        (["datetime,mw", "45322.04,5"], "spreadsheet's day number"),
        (["date,mw", "2024-01-31,5"], "no times of day"),
        (["date,hour,mw", "2024-01-31,0,5"], "Hour beginning"),
        (["date,hour,mw", "2024-11-03,25,5"], "give hour 2 twice"),
        (["date,hour,mw", "2024-03-10,2,5", "2024-03-10,3,5"], "“EST all year”"),
        (["date,hour beginning,mw", "2024-03-10,2,5"], "does not exist"),
        (["date,time,mw", *(f"2024-01-31,{hour}:00,5" for hour in (22, 23, 0))], "Write 24:00"),
        (["datetime,mw", "2024-01-31 01:00,5", "2094-01-31 02:00,5"], "more than 25 years"),
        (["datetime,load (kW)", "2024-01-31 01:00,5"], "in MW"),
        (["datetime,NORTH_MW,SOUTH_MW", "2024-01-31 01:00,5,6"], "could each be"),
        (["datetime,mw", "2024-01-31 01:00,"], "no values"),
        (["Load by hour beginning or hour ending", "datetime,mw", "2024-01-31 01:00,5"], "speaks of hours beginning"),
        (["datetime (CST),mw", "2024-01-31 01:00,5"], "not Eastern"),
        (["datetime (UTC-5),mw", "2024-01-31 01:00,5"], "give the offset with each time"),
    ],
)
def test_doubt_is_not_guessed_away(lines, cause):
    assert cause in str(refusal(read_hourly_load, text(*lines)))


def test_the_order_of_dates_can_be_given():
    load = read_hourly_load(text("datetime,mw", "1/2/2024 01:00,5"), date_order="dmy")
    assert starts_of(load) == hour_starts(date(2024, 2, 1), 1)


@seeded
@given(
    st.sampled_from([date(2024, 3, 9), date(2024, 11, 2), date(2006, 10, 28), date(2023, 12, 31)]),
    st.sets(st.integers(1, 70), max_size=6),
    st.integers().map(random.Random),
)
def test_every_hour_is_either_read_or_missing_in_any_order(first_day, dropped, chance):
    every = hour_starts(first_day, 72)
    kept = [start for number, start in enumerate(every) if number not in dropped]
    rows = [f"{(start + HOUR).astimezone(EASTERN).isoformat()},1" for start in kept]
    chance.shuffle(rows)
    load = read_hourly_load(text("datetime,mw", *rows))
    assert (starts_of(load), load.missing) == (kept, tuple(every[number] for number in sorted(dropped)))
    chance.shuffle(every)
    assert starts_of(read_hourly_load(load_file(every))) == sorted(every)
