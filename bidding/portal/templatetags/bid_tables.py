"""A stored bid as a table: `{% load bid_tables %}{% bid_table bid.content round.prices %}`."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from django import template

register = template.Library()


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


@register.inclusion_tag("portal/bid_table.html")
def bid_table(content: Any, prices: Mapping[str, Decimal], label: str = "The bid") -> dict[str, Any]:
    rows = bid_rows(content, prices)
    return {
        "label": label,
        "rows": rows,
        "sealed": isinstance(content, list),
        "withdraws": any(row.withdrawn for row in rows),
        "ranks": any(row.priority for row in rows),
        "total": sum(row.tranches for row in rows),
    }
