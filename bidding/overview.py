"""What the console and the commission's dashboard both show, and the chart of prices that every role sees."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

import aliases
from auction.access import Viewer
from auction.models import Auction, Product
from auction.selectors import messages
from auction.selectors.results import awards_by_product
from bidding.board import Board
from documents.charts import Chart, Series, to_svg

# These pages are fetched again on every bid, and their charts change only twice a round.
_cached_svg = lru_cache(maxsize=32)(to_svg)


@dataclass(frozen=True)
class RoundFigures:
    """A clock round that counts. Its supply is None until it is calculated."""

    number: int
    prices: dict[str, Decimal]
    target: int
    supply: int | None
    held: int = 0  # The part of the supply that stands at earlier prices.


def overview(viewer: Viewer, board: Board | None) -> dict[str, Any]:
    auction = viewer.auction
    context: dict[str, Any] = {"board": board, "recent_messages": messages.recent(viewer)}
    if board:
        figures = round_figures(auction)
        charts = [price_chart([row.product for row in board.products], figures), supply_chart(figures)]
        context |= {"round": board.round, "charts": [_cached_svg(chart) for chart in charts]}
    if auction.status == Auction.Status.CLOSED:
        context["result"] = awards_by_product(auction)
    return context


def round_figures(auction: Auction) -> list[RoundFigures]:
    rounds = auction.rounds.filter(is_void=False, is_sealed=False).order_by("number")
    read = ("auction", "number", "lots", "cut", "is_cleared", "calculation__supply", "calculation__held")
    return [
        RoundFigures(
            each.number,
            each.prices,
            sum((each.targets | each.cut).values()),
            each.calculation.tranches if each.is_cleared else None,
            each.calculation.tranches_held if each.is_cleared else 0,
        )
        for each in rounds.select_related("calculation").only(*read)
    ]


def price_chart(products: list[Product], figures: list[RoundFigures]) -> Chart:
    series = (Series(p.name, tuple((each.number, each.prices[p.code]) for each in figures)) for p in products)
    return going_prices(series)


def supply_chart(figures: list[RoundFigures]) -> Chart:
    calculated = [each for each in figures if each.supply is not None]
    series = (
        Series("Supply", tuple((each.number, each.supply) for each in calculated)),
        Series("Target", tuple((each.number, each.target) for each in calculated), muted=True),
    )
    return Chart(
        "Supply by round",
        "line",
        series,
        x_label="Round",
        y_label="Tranches",
        from_zero=True,
        empty="No round is calculated yet",
    )


def going_prices(series: Iterable[Series]) -> Chart:
    """A series for each product, of its price by round number."""
    return Chart("Going price by round", "line", tuple(series), x_label="Round", y_label="Price ($/MWh)")


aliases.keep(__name__)
