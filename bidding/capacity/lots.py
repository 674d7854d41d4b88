"""An offer's lots: one resource's blocks, as the database and the record hold them (documents.record.capacity)."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from auction.models import Product
from backbone.formatting import figure, money
from bidding.capacity.models import Finding, Resource
from bidding.capacity.rules import CapacityRules
from clearing.capacity import AT_COST
from documents.tables import OfferBlock

Lot = dict[str, Any]


def lots_from(blocks: Iterable[OfferBlock], resources: Mapping[str, Resource]) -> list[Lot]:
    """In order of name, so that the order of a file's rows decides no tie."""
    lots: dict[str, Lot] = {}
    for block in blocks:
        resource = resources[block.resource]
        empty = {"resource": str(resource.id), "name": resource.name, "type": str(resource.kind), "blocks": []}
        lots.setdefault(resource.name, empty)["blocks"].append(
            {"mw": f"{block.mw:.1f}", "price": f"{block.price:z.2f}"}
        )
    return [lots[name] for name in sorted(lots)]


def total_mw(lots: Iterable[Lot]) -> Decimal:
    return sum((Decimal(block["mw"]) for lot in lots for block in lot["blocks"]), Decimal("0.0"))


def prices(lot: Lot) -> list[Decimal]:
    return [Decimal(block["price"]) for block in lot["blocks"]]


def spelled(lot: Lot) -> str:
    return "; ".join(f"{figure(block['mw'], 1)} MW at {money(block['price'])}" for block in lot["blocks"])


def flags(
    lot: Lot, resource: Resource, product: Product, rules: CapacityRules, seller_mw: Decimal
) -> dict[Finding.Kind, str]:
    """Why the monitor must rule on this lot (IX.3, IX.4). `seller_mw` is all that its seller offers for the year."""
    found = {}
    lowest, highest = min(prices(lot)), max(prices(lot))
    load = resource.self_supply_load_mw
    planned = resource.kind == Resource.Kind.PLANNED
    if planned and highest > rules.planned_ceiling(product):
        found[Finding.Kind.PLANNED] = (
            f"{money(highest)} is above {money(rules.planned_ceiling(product))}, "
            f"which is {rules.planned_ceiling_factor} times Net CONE."
        )
    if load is not None and lowest == 0:
        found[Finding.Kind.SELF_SUPPLY] = (
            f"It is offered at zero as self-supply. The load served, {figure(load, 1)} MW, is "
            f"{'within' if load <= seller_mw else 'more than'} the {figure(seller_mw, 1)} MW offered in all."
        )
    elif planned and lowest < rules.minimum_offer(product):
        found[Finding.Kind.MINIMUM] = (
            f"{money(lowest)} is below {money(rules.minimum_offer(product))}, "
            f"which is {rules.minimum_offer_factor} times Net CONE."
        )
    return found


def price_warnings(
    lot: Lot,
    resource: Resource,
    cost: Decimal | None,
    cap: Decimal,
    mitigation: str = AT_COST,
    *,
    awaited: bool = False,
) -> list[str]:
    """What the seller may not expect. `cost` is the agreed cost-based offer, and `awaited` says that one is to come."""
    found = []
    if_failed = "If you fail the pivotal supplier test,"
    if above := [block for block in lot["blocks"] if Decimal(block["price"]) > cap]:
        found.append(
            f"{figure(total_mw([{'blocks': above}]), 1)} MW is priced above the cap of {money(cap)} "
            "and cannot clear at that price."
            + (f" {if_failed} it is offered at cost instead, and can clear." if resource.has_cost else "")
        )
    if awaited:
        found.append(f"The market monitor has yet to give its cost. {if_failed} that figure applies.")
    elif resource.has_cost and cost is None:
        found.append(f"No cost-based offer is agreed. {if_failed} this unit is offered at $0.00.")
    elif resource.has_cost and cost is not None and cost > min(prices(lot)) and mitigation == AT_COST:
        found.append(
            f"The agreed cost of {money(cost)} is above your price of {money(min(prices(lot)))}. "
            f"{if_failed} the cost applies all the same."
        )
    if resource.self_supply_load_mw is not None and min(prices(lot)) > 0:
        found.append("Only blocks priced at zero count as self-supply, and there is none.")
    return found
