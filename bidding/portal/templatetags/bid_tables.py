"""A stored bid as a table: `{% load bid_tables %}{% bid_table bid.content round.prices %}`."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import template

import aliases
from bidding.portal.bid_rows import bid_rows
from clearing.explain import beyond_the_figures

register = template.Library()
register.filter(beyond_the_figures)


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


aliases.keep(__name__)
