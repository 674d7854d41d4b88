"""Tables and charts that the formats' reports share."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal

from auction.models import Auction, Product
from auction.selectors.results import awards_by_product, seats_by_name
from documents.cells import Cell, Column, Sheet
from documents.charts import Chart, Series

Part = Sheet | Chart
Flag = tuple[str, Callable[[Product], bool]]  # A further column: its title, and its value for a product.
BID_ROWS = "Bid rows"  # The sheet for pivoting: its header is the first row, and its figures are numbers.
PRICE = Column("Price ($/MWh)", places=2)
CAPACITY_PRICE = Column("Price ($/MW-day)", places=2)


def megawatts(title: str) -> Column:
    return Column(f"{title} (MW)", places=1)


def capacity_chart(years: list[tuple[str, Decimal, Decimal]]) -> Chart:
    offered = Series("Offered", [(year, mw) for year, mw, _ in years])
    cleared = Series("Cleared", [(year, mw) for year, _, mw in years])
    return Chart("Capacity offered and cleared", "bar", [offered, cleared], y_label="MW")


def award_sheets(auction: Auction, price_title: str, prices: Mapping[Product, Cell], *flags: Flag) -> Iterator[Sheet]:
    """Who won the tranches. `prices` are those that the procedure starts from or compares with."""
    result = awards_by_product(auction)
    awards = [award for each in result for award in each.awards]
    won: Counter[object] = Counter()
    for award in awards:
        won[award.seat_id] += award.tranches
    yield Sheet(
        "Awards",
        ["Product", "Winner", "Tranches", PRICE],
        [[award.product.name, str(award.seat), award.tranches, award.price] for award in awards],
        total=["Total", None, won.total(), None],
    )
    rows: list[list[Cell]] = []
    for each in result:
        product, bought = each.product, sum(award.tranches for award in each.awards)
        average = sum(award.price * award.tranches for award in each.awards) / Decimal(bought) if bought else None
        figures = [product.target, bought, int(product.unfilled or 0), prices[product], average]
        rows.append([product.name, *figures, *(value(product) for _, value in flags)])
    columns = [Column(f"{title} ($/MWh)", places=2) for title in (price_title, "Average paid")]
    columns += [Column(title) for title, _ in flags]
    yield Sheet("Products", ["Product", "Opening target", "Bought", "Unfilled", *columns], rows)
    yield Sheet(
        "Bidders",
        ["Bidder", "Initial eligibility", "Tranches won", "Removed"],
        [[str(s), s.initial_eligibility, won[s.id], s.removed_at is not None] for s in seats_by_name(auction)],
    )
