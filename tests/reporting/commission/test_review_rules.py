from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from applications.business_days import BusinessDays
from auction import rulebook
from reporting.commission.rules import Review

OHIO = ZoneInfo("America/New_York")
DAYS = BusinessDays(OHIO)


def review(name):
    return rulebook.builtin(name).section(Review)


@pytest.mark.parametrize(
    ("name", "close", "end"),
    [
        ("firstenergy-2008", "2027-01-15 21:00", "2027-01-18 00:00"),  # Already Saturday in UTC.
        ("aep-ohio", "2027-01-12 15:00", "2027-01-15 00:00"),
        ("aep-ohio", "2027-01-15 15:00", "2027-01-21 00:00"),  # Over a weekend and a holiday.
        ("firstenergy", "2027-01-15 15:00", "2027-01-17 15:00"),
        ("aes-ohio", "2027-03-12 15:00", "2027-03-14 16:00"),  # The clocks go forward.
    ],
)
def test_each_window_ends_when_its_filing_says(name, close, end):
    close, end = (datetime.fromisoformat(each).replace(tzinfo=OHIO).astimezone(UTC) for each in (close, end))
    assert review(name).window_end(close, DAYS) == end


@settings(max_examples=30)
@given(
    st.datetimes(datetime(2020, 1, 1), datetime(2040, 1, 1), timezones=st.just(UTC)),  # noqa: DTZ001
    st.integers(0, 100),
)
def test_a_later_close_never_ends_a_window_sooner(close, hours):
    for name in ("firstenergy-2008", "firstenergy", "aep-ohio"):
        end = review(name).window_end(close, DAYS)
        assert close + timedelta(hours=47) <= end <= review(name).window_end(close + timedelta(hours=hours), DAYS)


def test_the_capacity_embargo_gives_the_filings_own_date():
    lifts = review("atsi-frr").embargo_end(datetime(2010, 3, 19, 17, tzinfo=OHIO), DAYS)
    assert lifts == datetime(2010, 3, 26, tzinfo=OHIO)


@pytest.mark.parametrize(
    ("written", "mistyped", "words"),
    [('"bidders", limit = 4', '"bidders"', "needs a limit"), ('"rules-kept"', '"rules-kept", limit = 3', "no limit")],
)
def test_a_criterion_has_a_limit_only_where_it_needs_one(written, mistyped, words):
    with pytest.raises(rulebook.RulebookError, match=words):
        rulebook.load(rulebook.builtin_text("aep-ohio").replace(written, mistyped)).section(Review)
