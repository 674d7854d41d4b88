"""What a default costs. As on a statement, a positive amount is owed to the supplier."""

from collections.abc import Iterable, Mapping
from datetime import date, tzinfo
from decimal import Decimal

from backbone.formatting import day
from contracts.arithmetic.billing import Hourly, energy
from contracts.arithmetic.exposure import Market, market_value, present_value
from contracts.arithmetic.figures import ZERO, Figure, dollars, exact, rate, total
from contracts.arithmetic.periods import Period
from contracts.arithmetic.supply import Supply


def replacement_damages(
    supplies: Iterable[Supply], missed: Period, paid: Decimal, load: Mapping[date, Hourly], zone: tzinfo
) -> Figure:
    """For the days `missed`, on which the utility bought at an average price of `paid`. `load` is by month."""
    parts = []
    for supply in supplies:
        days = supply.period.within(missed)
        for month in days.months:
            price, bought = (
                supply.price_in(month.month),
                energy(supply, days.in_month(month), load.get(month, {}), zone),
            )
            how = f"({price.shown} − replacement {rate(paid)}) × {bought.shown}"
            how += ". Cheaper energy is no damage." * (paid < price.value)
            value = min(price.value - paid, ZERO) * bought.value
            parts.append(dollars(f"{supply.name}, {month:%B %Y}", value, how, price, bought))
    return total(f"Default damages: replacement energy, {day(missed.first)} to {day(missed.last)}", parts)


def gains_or_losses(supplies: Iterable[Supply], terminated: date, market: Market, priced_on: date) -> Figure:
    """The present value of buying the rest of the delivery in the market, and not at the contract's price."""
    remaining = [(supply, supply.period.since(terminated)) for supply in supplies]
    market.require((month for _, left in remaining for month in left.months), f"forward prices of {day(priced_on)}")
    parts = [
        total(
            f"{supply.name}, {supply.share.shown} of the load",
            [_month(supply, left.in_month(month), terminated, market) for month in left.months],
        )
        for supply, left in remaining
        if left.days
    ]
    outcome = "gains" if sum(part.value for part in parts) > 0 else "losses"
    label = f"Settlement amount: the utility's {outcome}, at the forward prices of {day(priced_on)}"
    return total(label, parts, "No delivery remained.")


def gain_from_default(lines: Iterable[Figure]) -> Decimal:
    """What a notice's damages and settlement amount leave for the supplier, if anything."""
    own = (line.value for line in lines if line.label.startswith(("Default damages", "Settlement amount")))
    return max(sum(own, ZERO), ZERO)


def _month(supply: Supply, left: Period, terminated: date, market: Market) -> Figure:
    month, percent = left.first.replace(day=1), supply.share.value
    mwh, price = market.mwh[month.month], supply.price_in(month.month)
    volume = mwh.on + mwh.off
    agreed = dollars("1% under the agreement", price.value * volume, f"{price.shown} × {exact(volume)} MWh", price)
    bought = market_value("1% in the market", month, market, mwh)
    how = f"({agreed.shown} − {bought.shown}) × {exact(percent)}"
    value, how = present_value((agreed.value - bought.value) * percent, how, left, terminated, market)
    return dollars(f"{month:%B %Y}", value, how, agreed, bought)
