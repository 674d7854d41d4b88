"""Charts of hourly load, from `summaries.of_load`."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from documents.charts import Chart, Series


def by_day(summary: dict[str, Any]) -> Chart:
    first, last = date.fromisoformat(summary["first_day"]), date.fromisoformat(summary["last_day"])
    every = [first + timedelta(days=count) for count in range((last - first).days + 1)]
    known = summary["days"]
    series = [
        Series(name, [(day, Decimal(known[str(day)][index]) if str(day) in known else None) for day in every])
        for index, name in enumerate(["Highest hour", "Lowest hour"])
    ]
    return Chart("Load by day", "line", series, y_label="Load (MW)", from_zero=True)


def average_day(summary: dict[str, Any]) -> Chart:
    series = [
        Series(name, [(hour, mw and Decimal(mw)) for hour, mw in enumerate(summary[key], 1)])
        for key, name in [("working_day", "Weekdays"), ("other_day", "Weekends and holidays")]
    ]
    return Chart("The average day", "line", series, x_label="Hour ending", y_label="Load (MW)", from_zero=True)
