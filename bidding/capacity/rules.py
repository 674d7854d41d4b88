"""The `[capacity]` table of a rulebook."""

from __future__ import annotations

from decimal import ROUND_FLOOR, Decimal
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from auction.rulebook import Section
from auction.rulebook.base import CENT
from backbone.errors import DomainError

if TYPE_CHECKING:
    from auction.models import Auction, Product

Factor = Annotated[Decimal, Field(gt=0, le=10, decimal_places=4)]
Hours = Annotated[int, Field(ge=1, le=24 * 60)]


class CapacityRules(Section):
    KEY = "capacity"

    cap_factor: Factor = Decimal("1.5")
    relevant_factor: Factor = Decimal("1.5")
    mitigation: Literal["cost", "lesser"] = "cost"
    waits_for_elected_costs: bool = False
    changed_resource_loses_cost: bool = False
    utility_may_cancel: bool = False
    cancelling_needs_consent: bool = False
    tell_on_clearing: bool = False
    base_auction_factor: Factor = Decimal("1.1")
    most_blocks: Annotated[int, Field(ge=1, le=20)] = 10
    window_hours: Hours = 96
    revision_hours: Hours = 24
    planned_ceiling_factor: Factor = Decimal("1.4")
    minimum_offer_factor: Factor = Decimal("0.8")
    demand_factor: Factor = Decimal("0.955")
    pool_requirement: Factor = Decimal("1.08")

    def cap(self, product: Product) -> Decimal:
        """The highest price, in whole cents, that can clear."""
        return (self.cap_factor * net_cone(product)).quantize(CENT, ROUND_FLOOR)

    def planned_ceiling(self, product: Product) -> Decimal:
        return self.planned_ceiling_factor * net_cone(product)

    def minimum_offer(self, product: Product) -> Decimal:
        return self.minimum_offer_factor * net_cone(product)


def rules_of(auction: Auction) -> CapacityRules:
    return auction.rules.section(CapacityRules) or CapacityRules()


def net_cone(product: Product) -> Decimal:
    return product.net_cone or Decimal(0)


def terms_of(product: Product, rules: CapacityRules) -> dict[str, str]:
    """What the record and a scenario say of one delivery year."""
    if not product.requirement_mw or not product.net_cone:
        raise DomainError(f"{product} needs a requirement and a Net CONE.")
    return {
        "id": product.code,
        "uuid": str(product.id),
        "requirement": f"{product.requirement_mw:.1f}",
        "net_cone": f"{product.net_cone:.2f}",
        "relevant_factor": str(rules.relevant_factor),
        "cap_factor": str(rules.cap_factor),
        "mitigation": rules.mitigation,
    }
