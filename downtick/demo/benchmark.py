"""A made-up market benchmark, so that a demo's brief has something to compare the result with."""

from decimal import Decimal

from accounts.actors import Actor
from auction.models import Auction
from reporting.commission.benchmark.inputs import Adder, Inputs, LoadShape, Split, days_by_month
from reporting.commission.benchmark.services import set_market_benchmark
from reporting.commission.benchmark.workings import days_by_year

SEASON = dict(enumerate((112, 104, 95, 86, 90, 104, 118, 114, 97, 88, 92, 106), 1))  # Percent of the year's mean.


def prepare_benchmark(auction: Auction, *, manager: Actor) -> None:
    products = list(auction.products.all())
    capacity = {year: Decimal(110) for product in products for year in days_by_year(product)}
    inputs = Inputs(source="Made up for this demo.", capacity=capacity, range_percent=Decimal(10))
    if auction.commodity.is_energy:
        level = (products[0].max_starting_price or Decimal(80)) * Decimal("0.65")
        months = {month for each in products for month, _ in days_by_month(each.delivery_start, each.delivery_end)}
        forwards = {
            month: _in_season(month.month, level * Decimal("1.15"), level * Decimal("0.85")) for month in months
        }
        energy = {month: _in_season(month, Decimal(1_450_000), Decimal(1_400_000)) for month in SEASON}
        load = LoadShape(name="A made-up year", peak_mw=Decimal(5800), months=energy)
        adders = (Adder(name="Ancillary services", price=Decimal("1.80")), Adder(name="Risk", price=Decimal("4.50")))
        inputs = inputs.model_copy(update={"forwards": forwards, "load": load, "adders": adders})
    set_market_benchmark(actor=manager, auction=auction, inputs=inputs)


def _in_season(month: int, on_peak: Decimal, off_peak: Decimal) -> Split:
    return Split(on_peak=round(on_peak * SEASON[month] / 100, 2), off_peak=round(off_peak * SEASON[month] / 100, 2))
