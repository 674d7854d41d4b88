"""A capacity auction's scenarios, from its offers, agreed costs and rulings, or from the record's entries alone."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from clearing.capacity import AT_COST, EXISTING_GENERATION, Block, CapacityScenario, Offer
from clearing.capacity_codec import scenario_to_json

Json = dict[str, Any]


@dataclass
class Year:
    """What one delivery year is cleared from. Sellers go by their seat's code, and resources by their id.

    An offer is a list of lots: `{"resource", "name", "type", "blocks": [{"mw", "price"}]}`.
    A ruling is `{"resource", "outcome", "price"}`, and `revisions` holds the lot that answers one.
    """

    offers: dict[str, list[Json]] = field(default_factory=dict)
    costs: dict[str, Decimal] = field(default_factory=dict)
    rulings: dict[str, Json] = field(default_factory=dict)
    revisions: dict[str, Json] = field(default_factory=dict)


def offer_id(seller: str, name: str) -> str:
    return f"{seller}/{name}"


def scenario_of(terms: Mapping[str, Any], year: Year, *, rejected: set[str], owners: Mapping[str, str]) -> Json:
    """`terms` has the year's `requirement`, `net_cone`, `relevant_factor`, `cap_factor` and perhaps `mitigation`."""
    rulings = defaultdict(list)
    for ruling in year.rulings.values():
        rulings[ruling["resource"]].append(ruling)
    offers = [
        Offer(offer_id(seller, lot["name"]), owners.get(seller, seller), lot["type"], blocks)
        for seller in sorted(year.offers.keys() - rejected)
        for lot in year.offers[seller]
        if (blocks := _blocks(lot, year, rulings[lot["resource"]]))
    ]
    requirement, net_cone, relevant, cap = (
        Decimal(terms[key]) for key in ("requirement", "net_cone", "relevant_factor", "cap_factor")
    )
    mitigation = terms.get("mitigation", AT_COST)
    return scenario_to_json(CapacityScenario(requirement, net_cone, tuple(offers), relevant, cap, mitigation))


def scenarios_from(entries: Iterable[Mapping[str, Any]]) -> dict[str, Json]:
    """Each product's scenario, from the parsed lines of every chain."""
    terms: dict[str, Json] = {}
    years: dict[str, Year] = defaultdict(Year)
    # Not by code: before the opening, a year can be removed and its code given to another.
    costs: dict[str, dict[str, Decimal]] = defaultdict(dict)
    rejected: set[str] = set()
    owners: dict[str, str] = {}
    for entry in sorted(entries, key=lambda each: (each["chain"], each["number"])):
        body = entry["body"]
        match entry["kind"]:
            case "auction-opened":
                terms = {product["id"]: product for product in body["products"]}
            case "offer-confirmed" if body["revises"]:
                years[body["product"]].revisions[body["lots"][0]["resource"]] = body["lots"][0]
            case "offer-confirmed":
                years[body["product"]].offers[body["bidder"]] = body["lots"]
            case "cost-agreed":
                costs[body["product_uuid"]][body["resource"]] = Decimal(body["cost"])
            case "offer-ruled":
                years[body["product"]].rulings[body["finding"]] = body
            case "package-rejected":
                rejected.add(body["bidder"])
            case "package-accepted":
                rejected.discard(body["bidder"])
            case "affiliates-set":
                owners = body["owners"]
    for code, each in terms.items():
        years[code].costs = costs[each["uuid"]]
    return {code: scenario_of(each, years[code], rejected=rejected, owners=owners) for code, each in terms.items()}


def _blocks(lot: Json, year: Year, rulings: list[Json]) -> tuple[Block, ...]:
    """A lot's blocks after the monitor's rulings; none if they remove it."""
    revision = year.revisions.get(lot["resource"])
    blocks = [(Decimal(block["mw"]), Decimal(block["price"])) for block in (revision or lot)["blocks"]]
    floor = Decimal(0)
    for ruling in rulings:
        if ruling["outcome"] == "remove":
            return ()
        if ruling["outcome"] == "revise" and any(price > Decimal(ruling["price"]) for _, price in blocks):
            return ()
        if ruling["outcome"] == "raise":
            floor = max(floor, Decimal(ruling["price"]))
    # The floor binds the cost too, or mitigation would undo the ruling.
    cost = max(year.costs.get(lot["resource"], floor), floor) if lot["type"] == EXISTING_GENERATION else None
    return tuple(Block(mw, max(price, floor), cost) for mw, price in blocks)
