"""The lines of a monthly statement. A positive amount is owed to the supplier."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import Decimal

from backbone.formatting import counted, day
from contracts.arithmetic.figures import ZERO, Figure, MissingData, dollars, exact, listed, rate, total
from contracts.arithmetic.periods import DAY, BusinessDays, Period, month_of, on_or_after
from contracts.arithmetic.supply import Supply
from contracts.rules import BillingTerms
from documents.peak_hours import HOUR
from documents.tables import describe_hours

Hourly = Mapping[datetime, Decimal]  # By the UTC instant at which the hour starts.


def hours_of(period: Period, zone: tzinfo) -> list[datetime]:
    start, end = (datetime.combine(edge, time(), zone).astimezone(UTC) for edge in (period.first, period.last + DAY))
    return [start + count * HOUR for count in range((end - start) // HOUR)]


def hour_name(start: datetime, zone: tzinfo) -> str:
    return f"Hour from {start.astimezone(zone):%Y-%m-%d %H:%M %Z}"


def energy(supply: Supply, days: Period, load: Hourly, zone: tzinfo) -> Figure:
    """The supply's share of the load on some days of one month."""
    hours = hours_of(days, zone)
    if missing := [hour for hour in hours if hour not in load]:
        raise MissingData(f"{days.first:%B %Y} has no load for {listed(describe_hours(missing, zone))}.")
    mwh, share = sum((load[hour] for hour in hours), ZERO), supply.share
    served = mwh * share.value / 100
    how = f"{share.shown} × {exact(mwh)} MWh in {counted(len(hours), 'hour')}, {day(days.first)} to {day(days.last)}"
    return Figure("Energy", served, f"{exact(served)} MWh", how, (share,))


def energy_line(supply: Supply, month: date, load: Hourly, zone: tzinfo) -> Figure:
    price, served = supply.price_in(month.month), energy(supply, supply.period.in_month(month), load, zone)
    return dollars(
        f"Energy, {supply.name}", served.value * price.value, f"{price.shown} × {served.shown}", price, served
    )


def capacity_line(supply: Supply, month: date) -> Figure:
    days = supply.period.in_month(month).days
    how = f"{supply.amount} × {rate(supply.price)} per MW-day × {counted(days, 'day')}"
    return dollars(f"Capacity, {supply.name}", supply.quantity * supply.price * days, how)


@dataclass(frozen=True)
class Revision:
    """`changes` is the MWh to add to what has been settled so far. `too_late` are hours that stay as they are."""

    changes: dict[datetime, Decimal]
    too_late: list[datetime]


def revise(billed: Hourly, adjusted: Hourly, final: Hourly, found: date, terms: BillingTerms, zone: tzinfo) -> Revision:
    """Compare corrected load with the billed estimate. `adjusted` is what earlier corrections added to each hour."""
    revision = Revision({}, [])
    for hour, estimate in billed.items():
        difference = final[hour] - estimate
        counts = abs(difference) * 100 > estimate * terms.band_percent
        change = (difference if counts else ZERO) - adjusted.get(hour, ZERO)
        if not change:
            continue
        if terms.correction_days is not None and found - hour.astimezone(zone).date() > timedelta(
            terms.correction_days
        ):
            revision.too_late.append(hour)
        else:
            revision.changes[hour] = change
    return revision


def adjustment_line(supply: Supply, month: date, changes: Hourly, real_time: Hourly | None, zone: tzinfo) -> Figure:
    """With `real_time` prices, only the gap between the contract's price and the market's is settled."""
    hours = [hour for hour in hours_of(supply.period.in_month(month), zone) if hour in changes]
    label, share, price = (
        f"Load adjustment for {month:%B %Y}, {supply.name}",
        supply.share,
        supply.price_in(month.month),
    )
    if real_time is None:
        mwh = sum((changes[hour] for hour in hours), ZERO)
        how = f"{price.shown} × {share.shown} × {exact(mwh)} MWh more load in {counted(len(hours), 'hour')}"
        return dollars(label, price.value * share.value / 100 * mwh, how, price, share)
    if missing := [hour for hour in hours if hour not in real_time]:
        raise MissingData(f"There is no real-time price for {listed(describe_hours(missing, zone))}.")
    parts = [
        dollars(
            hour_name(hour, zone),
            (price.value - real_time[hour]) * share.value / 100 * changes[hour],
            f"({price.shown} − real-time {rate(real_time[hour])}) × {share.shown} × {exact(changes[hour])} MWh",
        )
        for hour in hours
    ]
    return total(label, parts)


def statement_due(month: date, terms: BillingTerms, ahead: BusinessDays) -> date:
    return ahead(Period.of_month(month).last, terms.statement_days)


def payment_due(month: date, issued: date, net: Decimal, terms: BillingTerms, ahead: BusinessDays) -> date:
    """The utility gains no time by issuing late, and a supplier is never in arrears before it has the statement."""
    due = month_of(month, 1).replace(day=terms.due_day)
    if net < 0 and due < issued:
        due = month_of(issued, issued.day > terms.due_day).replace(day=terms.due_day)
    return on_or_after(due, ahead)
