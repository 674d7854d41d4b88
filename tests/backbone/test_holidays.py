from datetime import UTC, date, datetime
from importlib import import_module

from django.apps import apps

from applications.business_days import BusinessDays
from auction.models import Auction
from backbone.holidays import add_business_days, statutory_holidays


def days_of(year):
    return " ".join(f"{day:%m-%d}" for day in sorted(statutory_holidays(year)))


def test_there_are_eleven_and_those_on_a_weekend_move_to_the_nearest_weekday():
    assert days_of(2026) == "01-01 01-19 02-16 05-25 06-19 07-03 09-07 10-12 11-11 11-26 12-25"
    assert days_of(2027) == "01-01 01-18 02-15 05-31 06-18 07-05 09-06 10-11 11-11 11-25 12-24 12-31"
    assert days_of(2028).startswith("01-17 ")


def test_a_one_off_closing_counts_only_if_the_auction_lists_it():
    eve = date(2026, 12, 24)
    assert add_business_days(date(2026, 12, 23), 1) == add_business_days(date(2026, 12, 28), -1) == eve
    assert add_business_days(date(2026, 12, 23), 1, {eve}) == date(2026, 12, 28)


def test_an_auction_of_the_release_keeps_the_closings_that_its_deadlines_counted(world):
    Auction.objects.update(created_at=datetime(2026, 1, 5, tzinfo=UTC), holidays=["2026-04-03"])
    import_module("auction.migrations.0003_keep_one_off_closings").keep_closings(apps, None)
    auction = Auction.objects.get()
    assert auction.holidays == ["2025-12-24", "2025-12-26", "2026-04-03", "2026-12-24"]
    assert BusinessDays.of(auction).add(date(2026, 12, 23), 1) == date(2026, 12, 28)
