from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db import models

from accounts.models import User
from auction.models import Seat
from backbone.models import Model
from clearing import codec
from clearing.robots import Costs

Steps = Mapping[str, list[dict[str, Any]]]  # By product, [{"tranches", "price"}] from the lowest price up.


class Plan(Model):
    """A bidder's latest plan is the one in force. No page but its own reads one."""

    seat = models.ForeignKey(Seat, on_delete=models.PROTECT, related_name="plans")
    steps = models.JSONField()  # Empty ends the proxy.
    order = models.PositiveIntegerField()
    confirmation = models.CharField(max_length=20, unique=True)
    confirmed_at = models.DateTimeField()
    by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["order"]

    @property
    def author(self) -> str:
        return str(self.by)

    @property
    def lowest_prices(self) -> Costs:
        prices: dict[str, list[Decimal]] = {}
        for product, steps in self.steps.items():
            prices[product] = [step.price for step in codec.sealed_from_json(steps) for _ in range(step.tranches)]
        return prices
