"""How a benchmark was worked out, for its page and the report."""

from collections.abc import Iterator

from auction.delivery_years import label_of
from auction.models import Auction
from backbone.formatting import figure, moment
from documents.cells import Cell, Column, Row, Sheet
from reporting.commission.benchmark.selectors import Benchmark


def sums(auction: Auction, benchmark: Benchmark) -> Sheet:
    """One column for each product, and one row for each part of its price."""
    inputs, workings = benchmark.inputs, list(benchmark.workings.values())
    rows: list[Row] = [["Energy", *(each.energy for each in workings)]] if inputs.load else []
    rows.append(["Capacity", *(each.capacity for each in workings)])
    rows += [[adder.name, *(adder.price for _ in workings)] for adder in inputs.adders]
    rows.append(["Benchmark", *(each.price for each in workings)])
    rows.append([f"Less {inputs.range_percent.normalize():f}%", *(each.low for each in workings)])
    rows.append([f"Plus {inputs.range_percent.normalize():f}%", *(each.high for each in workings)])
    columns = [Column(f"$/{auction.commodity.priced_per}"), *(Column(p.name, places=2) for p in benchmark.workings)]
    return Sheet("Market benchmark", columns, rows, notes=[*_method(auction, benchmark), *benchmark.gaps])


def details(benchmark: Benchmark) -> Iterator[Sheet]:
    prices = benchmark.inputs.capacity
    rows: list[Row] = [
        [product.name, label_of(year), days, prices[year]]
        for product, working in benchmark.workings.items()
        for year, days in working.days.items()
    ]
    yield Sheet("Benchmark capacity", ["Product", "Delivery year", "Days", Column("$/MW-day", places=2)], rows)
    if benchmark.inputs.load is None:
        return
    rows = []
    for product, working in benchmark.workings.items():
        for each in working.months:
            figures: list[Cell] = [each.mwh.on_peak, each.prices.on_peak, each.mwh.off_peak, each.prices.off_peak]
            rows.append([product.name, f"{each.month:%Y-%m}", *figures, each.cost])
    titles = {"On-peak MWh": 0, "On-peak $/MWh": 2, "Off-peak MWh": 0, "Off-peak $/MWh": 2, "Cost ($)": 0}
    yield Sheet("Benchmark energy", ["Product", "Month", *(Column(*each) for each in titles.items())], rows)


def _method(auction: Auction, benchmark: Benchmark) -> Iterator[str]:
    inputs = benchmark.inputs
    yield f"Prepared by {benchmark.by} on {moment(benchmark.at)}. Source: {inputs.source}"
    if load := inputs.load:
        yield (
            f"Energy is the forward prices, weighted by each month's on-peak and off-peak energy in “{load.name}”. "
            f"Capacity is each day's price for {figure(inputs.obligation_mw or load.peak_mw, 1)} MW, spread over "
            "that energy."
        )
    else:
        yield "Capacity is each delivery year's price, weighted by its days."
    when = "went on the record at the opening" if auction.opened_at else "goes on the record at the opening"
    yield f"The SHA-256 of its inputs {when}: {benchmark.sha256}"
