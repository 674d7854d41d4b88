"""What a bid is worth: a table for its review, and the figures from which a form's script works it out."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from django import template

from auction.models import Auction, Product
from bidding import stakes, state
from bidding.portal.selectors import Turn
from bidding.worth import FIGURES, Offered, sizes_of

register = template.Library()


@register.inclusion_tag("worth/table.html")
def worth_of_clock_bid(auction: Auction, content: Any, turn: Turn) -> dict[str, Any]:
    situation = state.situation(auction, turn.round, turn.before.position)
    at_stake = stakes.of_stored_bid(situation, content)
    is_clock = not turn.round.is_sealed
    return _table(auction, [(stake.product, stake.tranches, stake.price) for stake in at_stake]) | {
        "includes": stakes.beside_the_bid(at_stake),
        "raised": [each for each in at_stake if is_clock and each.price > situation.prices[each.product]],
        "reduces": is_clock and any(situation.changes(content["tranches"])[0]),
    }


@register.inclusion_tag("worth/table.html")
def worth_of_lines(auction: Auction, lines: Iterable[Any]) -> dict[str, Any]:
    return _table(auction, [(line.product.code, line.tranches, line.price) for line in lines])


@register.inclusion_tag("worth/table.html")
def worth_of_lots(auction: Auction, product: Product, lots: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    blocks = [block for lot in lots for block in lot["blocks"]]
    return _table(auction, [(product.code, Decimal(block["mw"]), Decimal(block["price"])) for block in blocks])


@register.inclusion_tag("worth/tools.html")
def bid_tools(auction: Auction, person: Any, year: Product | None = None) -> dict[str, Any]:
    """It goes outside every form and live region. A capacity offer names its `year`."""
    sizes = sizes_of(auction)
    units = {
        code: {"name": size.product.name, **{key: getattr(size, key) for key in ("mw", "mwh", "volume", "collateral")}}
        for code, size in sizes.by_product.items()
        if year is None or code == year.code
    }
    key = f"{person.pk}:{auction.pk}:{year.code if year else ''}"
    return {"auction": auction, "units": units, "sources": sizes.sources, "key": key, "example": next(iter(units), "")}


def _table(auction: Auction, offered: list[Offered]) -> dict[str, Any]:
    sizes = sizes_of(auction)
    rows = [] if sizes.is_empty else sizes.worth(offered)
    shown = {key: any(row[key] is not None for _, row in rows) for key in FIGURES}
    return {"rows": rows if any(shown.values()) else [], "shown": shown, "sources": sizes.sources}
