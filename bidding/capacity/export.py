"""A capacity auction as scenario files and results, read from its tables."""

from typing import Any

from auction.models import Auction, Product
from bidding.capacity import selectors
from bidding.capacity.models import Clearing, Cost, Finding, Package
from bidding.capacity.rules import rules_of, terms_of
from documents.record.capacity import Year, scenario_of


def scenarios(auction: Auction) -> dict[str, dict[str, Any]]:
    return {product.code: scenario(product) for product in auction.products.all()}


def scenario(product: Product) -> dict[str, Any]:
    costs = Cost.objects.filter(product=product).values_list("resource_id", "agreed")
    year = Year(costs={str(resource): agreed for resource, agreed in costs if agreed is not None})
    for offer in selectors.standing_offers(product.auction).filter(product=product).select_related("seat"):
        year.offers[offer.seat.code] = offer.lots
    for offer in selectors.revisions(product.auction).filter(product=product):
        year.revisions[offer.lots[0]["resource"]] = offer.lots[0]
    for finding in Finding.objects.filter(product=product).exclude(outcome=""):
        ruling = {"resource": str(finding.resource_id), "outcome": finding.outcome, "price": finding.price}
        year.rulings[str(finding.id)] = ruling
    rejected = Package.objects.filter(seat__auction=product.auction, verdict=Package.Verdict.REJECTED)
    return scenario_of(
        terms_of(product, rules_of(product.auction)),
        year,
        rejected=set(rejected.values_list("seat__code", flat=True)),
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
