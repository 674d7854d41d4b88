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
    A ruling is `{"resource", "outcome", "price"}`, perhaps with `voids_revision`.
    `revisions` holds the lot that answers one.
    """

    offers: dict[str, list[Json]] = field(default_factory=dict)
    costs: dict[str, Decimal] = field(default_factory=dict)
    rulings: dict[str, Json] = field(default_factory=dict)
    revisions: dict[str, Json] = field(default_factory=dict)


@dataclass(frozen=True)
class RuledLot:
    """What the monitor's rulings make of one lot."""

    offered: Json
    revision: Json | None  # None if there is none, or if it does not count
    blocks: tuple[Block, ...]  # none if the lot is left out
    floor: Decimal | None = None  # only if it raised a price
    replacement_price: Decimal | None = None
    missed_limit: Decimal | None = None  # the limit that it is left out for


def offer_id(seller: str, name: str) -> str:
    return f"{seller}/{name}"


def ruled_lots(year: Year, seller: str) -> list[RuledLot]:
    rulings = defaultdict(list)
    for ruling in year.rulings.values():
        rulings[ruling["resource"]].append(ruling)
    return [_ruled(lot, year, rulings[lot["resource"]]) for lot in year.offers.get(seller, ())]


def scenario_of(terms: Mapping[str, Any], year: Year, *, rejected: set[str], owners: Mapping[str, str]) -> Json:
    """`terms` has the year's `requirement`, `net_cone`, `relevant_factor`, `cap_factor` and perhaps `mitigation`."""
    sellers = sorted(year.offers.keys() - rejected)
    counting = [(seller, lot) for seller in sellers for lot in ruled_lots(year, seller) if lot.blocks]
    offers = tuple(
        Offer(offer_id(seller, lot.offered["name"]), owners.get(seller, seller), lot.offered["type"], lot.blocks)
        for seller, lot in counting
    )
    requirement, net_cone, relevant, cap = (
        Decimal(terms[key]) for key in ("requirement", "net_cone", "relevant_factor", "cap_factor")
    )
    mitigation = terms.get("mitigation", AT_COST)
    replacement = max(filter(None, (lot.replacement_price for _, lot in counting)), default=None)
    return scenario_to_json(CapacityScenario(requirement, net_cone, offers, relevant, cap, mitigation, replacement))


class Acts:
    """Where the parsed lines of some chains leave each year."""

    def __init__(self, entries: Iterable[Mapping[str, Any]]) -> None:
        self.terms: dict[str, Json] = {}
        self.years: dict[str, Year] = defaultdict(Year)
        self.rejected: set[str] = set()
        self.owners: dict[str, str] = {}
        self.revised_by: dict[tuple[str, str], str] = {}  # The last revision's confirmation, by year and resource.
        # Not by code: before the opening, a year can be removed and its code given to another.
        self._costs: dict[str, dict[str, Decimal]] = defaultdict(dict)
        for entry in sorted(entries, key=lambda each: (each["chain"], each["number"])):
            self._follow(entry["kind"], entry["body"])
        for code, terms in self.terms.items():
            self.years[code].costs = self._costs[terms["uuid"]]

    def _follow(self, kind: str, body: Json) -> None:
        match kind:
            case "auction-opened":
                self.terms = {product["id"]: product for product in body["products"]}
            case "offer-confirmed" if body["revises"]:
                lot = body["lots"][0]
                self.years[body["product"]].revisions[lot["resource"]] = lot
                self.revised_by[body["product"], lot["resource"]] = body["confirmation"]
            case "offer-confirmed":
                self.years[body["product"]].offers[body["bidder"]] = body["lots"]
            case "cost-agreed":
                self._costs[body["product_uuid"]][body["resource"]] = Decimal(body["cost"])
            case "cost-lapsed":
                self._costs[body["product_uuid"]].pop(body["resource"], None)
            case "offer-ruled":
                self.years[body["product"]].rulings[body["finding"]] = body
            case "package-rejected":
                self.rejected.add(body["bidder"])
            case "package-accepted":
                self.rejected.discard(body["bidder"])
            case "affiliates-set":
                self.owners = body["owners"]


def scenarios_from(entries: Iterable[Mapping[str, Any]]) -> dict[str, Json]:
    """Each product's scenario, from the parsed lines of every chain."""
    acts = Acts(entries)
    return {
        code: scenario_of(terms, acts.years[code], rejected=acts.rejected, owners=acts.owners)
        for code, terms in acts.terms.items()
    }


def fate_of(offer: Json, entries: Iterable[Mapping[str, Any]]) -> str:
    """What followed a seller's last offer or revision, from its own chain. Empty if it counts as confirmed."""
    acts = Acts(entries)
    if offer["bidder"] in acts.rejected:
        return "It does not count: the seller's package was rejected."
    own = {lot["resource"] for lot in offer["lots"]}
    changes = []
    for lot in ruled_lots(acts.years[offer["product"]], offer["bidder"]):
        resource, name = lot.offered["resource"], lot.offered["name"]
        if resource not in own:
            continue
        if offer["revises"] and not lot.revision:
            return "It does not count: the monitor then let the offer of the window stand."
        if lot.revision and not offer["revises"]:
            changes.append(f"{name} was revised by {acts.revised_by[offer['product'], resource]}")
        if lot.missed_limit is not None:
            changes.append(f"{name} is left out while it is above the monitor's limit of ${lot.missed_limit}")
        elif not lot.blocks:
            changes.append(f"the monitor removed {name}")
        elif lot.floor:
            changes.append(f"the monitor raised {name} to a floor of ${lot.floor}")
    return f"It does not count as confirmed: {'; '.join(changes)}." if changes else ""


def _ruled(lot: Json, year: Year, rulings: list[Json]) -> RuledLot:
    def prices_of(outcome: str) -> list[Decimal]:
        return [Decimal(ruling["price"]) for ruling in rulings if ruling["outcome"] == outcome]

    voided = any(ruling.get("voids_revision") for ruling in rulings)
    revision = None if voided else year.revisions.get(lot["resource"])
    offered = [(Decimal(block["mw"]), Decimal(block["price"])) for block in (revision or lot)["blocks"]]
    if any(ruling["outcome"] == "remove" for ruling in rulings):
        return RuledLot(lot, revision, ())
    limit = min(prices_of("revise"), default=None)
    if limit is not None and any(price > limit for _, price in offered):
        return RuledLot(lot, revision, (), missed_limit=limit)
    floor = max([Decimal(0), *prices_of("raise")])
    # The floor binds the cost too, or mitigation would undo the ruling.
    cost = max(year.costs.get(lot["resource"], floor), floor) if lot["type"] == EXISTING_GENERATION else None
    blocks = tuple(Block(mw, max(price, floor), cost) for mw, price in offered)
    raised = any(price < floor for _, price in offered)
    return RuledLot(lot, revision, blocks, floor if raised else None, max(prices_of("replace"), default=None))
