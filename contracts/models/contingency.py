from decimal import Decimal

from django.db import models

from auction.commodities import CAPACITY
from auction.models import Auction, Carryover, Product, Seat
from backbone.models import Model
from clearing.lottery import commitment
from contracts.arithmetic.periods import Period
from contracts.arithmetic.supply import describe_quantity
from contracts.models.agreements import Agreement

STEP_NAMES = {
    "next-auction": "Next auction",
    "supplemental-auction": "Supplemental auction",
    "current-suppliers": "Current suppliers",
    "spot-market": "Spot market",
    "bilateral": "Bilateral contracts",
}


class Vacancy(Model):
    """Tranches or MW that nobody serves, on their way down the rulebook's ladder."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="vacancies")
    product = models.ForeignKey(Product, on_delete=models.PROTECT, related_name="vacancies")
    defaulter = models.ForeignKey(Agreement, null=True, on_delete=models.PROTECT, related_name="vacancies")
    is_second_time = models.BooleanField(default=False)  # An earlier auction had already left them open.
    quantity = models.DecimalField(max_digits=10, decimal_places=1)
    starts_on = models.DateField()
    ends_on = models.DateField()
    created_at = models.DateTimeField()
    ladder = models.JSONField()
    rung = models.PositiveSmallIntegerField(default=0)
    seed = models.CharField(max_length=64)  # Secret until the draw.
    drawn_at = models.DateTimeField(null=True)
    offer_price = models.DecimalField(max_digits=9, decimal_places=2, null=True)

    class Meta:
        ordering = ["created_at", "product__position"]

    def __str__(self) -> str:
        return f"{self.amount} of {self.product.name}"

    @property
    def period(self) -> Period:
        return Period(self.starts_on, self.ends_on)

    @property
    def step(self) -> str:
        return self.ladder[self.rung]

    @property
    def step_name(self) -> str:
        return STEP_NAMES[self.step]

    @property
    def step_names(self) -> list[str]:
        return [STEP_NAMES[step] for step in self.ladder]

    @property
    def commitment(self) -> str:
        return commitment(self.seed, [], [str(self.id)])

    @property
    def remaining(self) -> Decimal:
        return self.quantity - sum(each.quantity for each in self.placements.all() if not each.lapsed)

    @property
    def amount(self) -> str:
        return describe_quantity(self.quantity, self.auction.uses(CAPACITY))

    @property
    def amount_remaining(self) -> str:
        return describe_quantity(self.remaining, self.auction.uses(CAPACITY))


class Placement(Model):
    """Where some of a vacancy went. With no quantity, it records why a step was passed over."""

    vacancy = models.ForeignKey(Vacancy, on_delete=models.PROTECT, related_name="placements")
    step = models.CharField(max_length=32, choices=STEP_NAMES)
    quantity = models.DecimalField(max_digits=10, decimal_places=1)
    note = models.TextField()
    at = models.DateTimeField()
    carryover = models.OneToOneField(Carryover, null=True, on_delete=models.PROTECT, related_name="placement")
    lapsed = models.BooleanField(default=False)  # The later auction was cancelled or rejected.

    class Meta:
        ordering = ["at"]


class Offer(Model):
    """One current supplier's turn in the order drawn."""

    class State(models.TextChoices):
        WAITING = "waiting", "Waiting"
        OPEN = "open", "Offered"
        ACCEPTED = "accepted", "Accepted"
        DECLINED = "declined", "Declined"
        LAPSED = "lapsed", "No answer in time"
        CAPPED = "capped", "No room under its caps"
        DEFAULTED = "defaulted", "Passed on: in default"
        UNUSED = "unused", "Not reached"

    vacancy = models.ForeignKey(Vacancy, on_delete=models.PROTECT, related_name="offers")
    seat = models.ForeignKey(Seat, on_delete=models.PROTECT, related_name="tranche_offers")
    position = models.PositiveIntegerField()
    state = models.CharField(max_length=16, choices=State, default=State.WAITING)
    tranches = models.PositiveIntegerField(default=0)
    taken = models.PositiveIntegerField(default=0)
    answer_by = models.DateField(null=True)

    class Meta:
        ordering = ["position"]
