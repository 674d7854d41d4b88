from datetime import UTC, date, datetime

import pytest

from documents import peak_hours
from documents.peak_hours import EASTERN, HOUR


def test_a_sunday_holiday_moves_and_a_saturday_holiday_stays():
    assert sorted(peak_hours.nerc_holidays(2021)) == [
        date(2021, 1, 1),
        date(2021, 5, 31),
        date(2021, 7, 5),
        date(2021, 9, 6),
        date(2021, 11, 25),
        date(2021, 12, 25),
    ]
    assert peak_hours.is_peak_day(date(2021, 12, 24))


@pytest.mark.parametrize(("hour", "on_peak"), [(6, False), (7, True), (22, True), (23, False)])
def test_on_peak_runs_from_seven_to_eleven(hour, on_peak):
    assert peak_hours.is_on_peak(datetime(2024, 7, 3, hour, tzinfo=EASTERN).astimezone(UTC)) is on_peak


@pytest.mark.parametrize(
    ("month", "on", "off"),
    [(date(2024, 3, 1), 336, 407), (date(2024, 11, 1), 320, 401), (date(2022, 12, 31), 336, 408)],
)
def test_hours_of_a_month(month, on, off):
    assert (peak_hours.on_peak_hours(month), peak_hours.off_peak_hours(month)) == (on, off)
    start, _ = peak_hours.month_bounds(month)
    assert sum(peak_hours.is_on_peak(start + n * HOUR) for n in range(on + off)) == on
