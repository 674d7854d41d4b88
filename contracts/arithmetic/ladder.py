"""The contingency plan's dates and its offer price."""

from datetime import date, timedelta
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from backbone.formatting import counted, day
from contracts.arithmetic.periods import Period, month_of
from contracts.rules import ContingencyTerms


def period_at_auction(period: Period, auction_day: date, terms: ContingencyTerms) -> Period:
    """Without a lead time, delivery that cannot wait starts on the first of the second month after the auction."""
    return period if terms.lead_days is not None else period.since(month_of(auction_day, 2))


def obstacle(period: Period, auction_day: date, terms: ContingencyTerms, *, defaulted: bool) -> str | None:
    """Why an auction on that day cannot take the tranches, if it cannot."""
    if terms.lead_days is not None and auction_day + timedelta(terms.lead_days) > period.first:
        return f"It is not held at least {counted(terms.lead_days, 'day')} before delivery starts, {day(period.first)}."
    months = terms.default_months_left if defaulted else None
    if months is not None and max(auction_day, period.first) + relativedelta(months=months) > period.last:
        return f"No more than {counted(months, 'month')} of delivery would be left on its day."
    if not period_at_auction(period, auction_day, terms).days:
        return "Delivery ends before its winners could start."
    return None


def offer_price(clearing: Decimal | None, starting: Decimal | None, reservation: Decimal | None) -> Decimal | None:
    """A bare number, without workings: they would give away the reservation price."""
    return min((price for price in (clearing, starting, reservation) if price is not None), default=None)
