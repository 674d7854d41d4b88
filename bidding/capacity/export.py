"""A capacity auction as scenario files and results, read from its tables."""

from typing import Any

from auction.models import Auction, Product
from bidding.capacity import counting, selectors
from bidding.capacity.models import Clearing
from bidding.capacity.rules import rules_of, terms_of
from documents.record.capacity import scenario_of


def scenarios(auction: Auction) -> dict[str, dict[str, Any]]:
    return {product.code: scenario(product) for product in auction.products.all()}


def scenario(product: Product) -> dict[str, Any]:
    return scenario_of(
        terms_of(product, rules_of(product.auction)),
        counting.year_of(product),
        rejected=counting.rejected_sellers(product.auction),
        owners=selectors.owners(product.auction),
    )


def results(auction: Auction) -> dict[str, dict[str, Any]]:
    """Prices, awards and unfilled MW come from the rows that contracts are made of, not from the engine's output."""
    owners = selectors.owners(auction)
    found = {}
    for clearing in Clearing.objects.filter(product__auction=auction).select_related("product"):
        awards = sorted(
            clearing.product.awards.select_related("seat"), key=lambda award: (award.seat.code, award.resource)
        )
        price = awards[0].price if awards else None
        found[clearing.product.code] = {
            "status": "closed",
            "price": None if price is None else f"{price:.2f}",
            "cost_based_price": clearing.result["cost_based_price"],
            "failed": clearing.result["failed"],
            "awards": [
                {"offer": each.resource, "seller": owners.get(each.seat.code, each.seat.code), "mw": f"{each.mw:.1f}"}
                for each in awards
            ],
            "unfilled": f"{clearing.product.unfilled or 0:.1f}",
        }
    return found
