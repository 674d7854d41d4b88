"""A market to benchmark against, as the files that a manager would upload."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cache

from django.core.files.uploadedfile import SimpleUploadedFile

from documents.peak_hours import EASTERN
from reporting.commission.benchmark.inputs import Adder, Inputs, LoadShape, Split
from reporting.commission.benchmark.services import set_market_benchmark

SOURCE = "Broker sheet of the 3rd"


@cache
def hours_of_2013():
    """Each hour's local start and MW."""
    start = datetime(2013, 1, 1, 5, tzinfo=UTC)
    starts = [(start + timedelta(hours=n)).astimezone(EASTERN) for n in range(8760)]
    return [(at, 3000 + 40 * at.month + 25 * at.hour + (300 if at.weekday() < 5 else 0)) for at in starts]


def load_csv(hours=8760):
    rows = (f"{at.date()},{at.hour + 1},{mw}" for at, mw in hours_of_2013()[:hours])
    return "\n".join(["Date,Hour ending,MW", *rows]).encode()


def forward(year, month):
    return Decimal(f"{50 + month + 3 * (year - 2009)}.25"), Decimal(f"{30 + month % 4}.10")


def forwards_file(years=range(2009, 2013)):
    rows = ["{}-{:02},{},{}".format(year, month, *forward(year, month)) for year in years for month in range(1, 13)]
    return SimpleUploadedFile("forwards.csv", "\n".join(["Month,On-peak price,Off-peak price", *rows]).encode())


def typed(**changes):
    """The form for firstenergy-2008, but for its files."""
    capacity = {f"capacity-{year}": str(100 + 20 * (year - 2008)) for year in range(2008, 2012)}
    adders = {"adder-1": "Ancillaries", "adder-price-1": "2.50", "adder-3": "ARR credit", "adder-price-3": "-0.75"}
    return {"source": SOURCE, "range_percent": "8", **capacity, **adders, **changes}


def set_flat_benchmark(world, source=SOURCE):
    """Energy of $52.00 from 600,000 MWh at $60 and 400,000 at $40 a month, no capacity, and $9.37 of risk."""
    years, months = range(2008, 2030), range(1, 13)
    load = LoadShape(name="Flat", peak_mw=2000, months={m: Split(on_peak=600_000, off_peak=400_000) for m in months})
    inputs = Inputs(
        source=source,
        capacity=dict.fromkeys(years, 0),
        range_percent=10,
        adders=(Adder(name="Risk", price="9.37"),),
        forwards={date(year, month, 1): Split(on_peak=60, off_peak=40) for year in years for month in months},
        load=load,
    )
    set_market_benchmark(actor=world.actor, auction=world.auction, inputs=inputs)
