"""A stored bid as rows, for pages and downloads."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple


class BidRow(NamedTuple):
    product: str
    tranches: int
    price: Decimal
    withdrawn: int | None = None
    exit_price: Decimal | None = None
    priority: int | None = None


def bid_rows(content: Any, prices: Mapping[str, Decimal]) -> list[BidRow]:
    if isinstance(content, list):
        product = next(iter(prices or ()), "")
        return [BidRow(product, offer["tranches"], Decimal(offer["price"])) for offer in content]
    places = {product: place for place, product in enumerate(content.get("priorities", ()), 1)}
    rows = []
    for product, price in prices.items():
        row = BidRow(product, content["tranches"].get(product, 0), price, priority=places.get(product))
        if withdrawal := content.get("withdraw", {}).get(product):
            row = row._replace(withdrawn=withdrawal["tranches"], exit_price=Decimal(withdrawal["exit_price"]))
        rows.append(row)
    return rows
