"""What is owed because PJM's capacity price differs from the proxy that suppliers bid on."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from backbone.formatting import counted, day
from contracts.arithmetic.figures import ZERO, Figure, MissingData, dollars, exact, rate, total
from contracts.arithmetic.periods import DAY, Period
from contracts.arithmetic.supply import Supply

LABEL = "Capacity price adjustment for"
Obligations = Mapping[date, Decimal]  # The whole load's daily MW, each from its day until the next.


def adjustment(supplies: Iterable[Supply], month: date, proxy: Decimal, real: Decimal, mw: Obligations) -> Figure:
    """(real − proxy) × the share of the daily obligation × days. It is positive when the supplier is owed."""
    parts = []
    for supply in supplies:
        if (days := supply.period.in_month(month)).days:
            obligation, share = _mw_days(days, mw), supply.share
            how = f"({rate(real)} − proxy {rate(proxy)}) per MW-day × {share.shown} × {obligation.shown}"
            amount = (real - proxy) * share.value / 100 * obligation.value
            parts.append(dollars(supply.name, amount, how, share, obligation))
    return total(f"{LABEL} {month:%B %Y}", parts)


def _mw_days(days: Period, mw: Obligations) -> Figure:
    starts = sorted(mw)
    if not starts or starts[0] > days.first:
        raise MissingData(f"There is no capacity obligation for {day(days.first)}. Enter it under Market data.")
    ends = [*(start - DAY for start in starts[1:]), days.last]
    runs = [(mw[start], days.within(Period(start, end)).days) for start, end in zip(starts, ends, strict=True)]
    value = sum((amount * count for amount, count in runs), ZERO)
    how = " + ".join(f"{exact(amount)} MW × {counted(count, 'day')}" for amount, count in runs if count)
    return Figure("Capacity obligation of the whole load", value, f"{exact(value)} MW-days", how)
