from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from django.db import models

from auction.commodities import CAPACITY, TRANCHES
from auction.models import Auction, Award, Product, Seat
from backbone.files import private_name
from backbone.models import Model
from contracts.arithmetic.figures import ZERO
from contracts.arithmetic.periods import DAY, Period
from contracts.arithmetic.supply import Supply, describe_quantity
from contracts.rules import rules_of

if TYPE_CHECKING:
    from contracts.models.billing import Statement


class Side(models.TextChoices):
    SUPPLIER = "supplier", "Supplier"
    UTILITY = "utility", "Utility"

    @property
    def other(self) -> "Side":
        return Side.UTILITY if self == Side.SUPPLIER else Side.SUPPLIER


class Terms(Model):
    """What the utility enters for an auction's agreements. The rulebook's own terms come first."""

    auction = models.OneToOneField(Auction, on_delete=models.PROTECT, related_name="entered_terms")
    credit = models.JSONField(null=True)
    billing = models.JSONField(null=True)
    tranche_fee = models.DecimalField(max_digits=15, decimal_places=2, null=True)
    # By calendar month: on-peak and off-peak MWh of 1% of the load, then the two price adjustment factors.
    shape = models.JSONField(null=True)


class Agreement(Model):
    class Status(models.TextChoices):
        PENDING = "pending", "To be signed"
        SIGNED = "signed", "Signed"
        VOID = "void", "Void"
        DEFAULTED = "defaulted", "In default"

    LIVE = (Status.PENDING, Status.SIGNED)

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="agreements")
    # Where the supplier finds it. One who takes over tranches may have its seat in another of the utility's auctions.
    seat = models.ForeignKey(Seat, on_delete=models.PROTECT, related_name="agreements")
    is_takeover = models.BooleanField(default=False)
    status = models.CharField(max_length=16, choices=Status, default=Status.PENDING)
    created_at = models.DateTimeField()
    sign_by = models.DateField()
    assurance_by = models.DateField(null=True)
    fee_paid = models.DecimalField(max_digits=15, decimal_places=2, default=0)  # With its application.
    carries_cash_over = models.BooleanField(default=False)  # The supplier's choice for its pre-bid cash.
    signed_at = models.DateTimeField(null=True)
    terminated_on = models.DateField(null=True)  # The first day on which it is no longer bound to supply.
    stopped_on = models.DateField(null=True)  # The first on which it did not supply: the same day, or an earlier one.
    default_grounds = models.TextField(blank=True)
    defaulter = models.CharField(max_length=16, choices=Side, default=Side.SUPPLIER)  # Once it is terminated.

    class Meta:
        ordering = ["seat__company__name", "created_at"]
        constraints = [
            models.UniqueConstraint(
                fields=["seat"], condition=models.Q(is_takeover=False), name="one_agreement_a_winner"
            )
        ]

    def __str__(self) -> str:
        return self.seat.company.name + " (taken over)" * self.is_takeover

    @property
    def reference(self) -> str:
        return self.id.hex[:8].upper()

    @property
    def is_live(self) -> bool:
        return self.status in self.LIVE

    def runs_on(self, today: date) -> bool:
        """After a default it runs until the termination day, and so do its margin and its credit."""
        return self.is_live or (self.terminated_on is not None and today < self.terminated_on)

    def ended_for_default_by(self, party: str) -> bool:
        return self.status == self.Status.DEFAULTED and self.defaulter == party

    def collateral_on(self, today: date) -> Decimal:
        return sum((each.balance for each in self.postings.all() if not each.has_expired(today)), ZERO)

    @property
    def agreed(self) -> list[Supply]:
        """The whole of what it was to deliver. That is what collateral secures, and what a termination settles."""
        return [lot.agreed for lot in self.lots.all()]

    @property
    def last_day(self) -> date:
        return min(max(lot.ends_on for lot in self.lots.all()), self.terminated_on or date.max)

    @property
    def supplies(self) -> list[Supply]:
        """What it delivers. A default cuts that short, or ends it altogether if it was never signed."""
        if (not self.is_live and self.signed_at is None) or self.status == self.Status.VOID:
            return []
        return [lot.supply for lot in self.lots.all()]

    @property
    def months(self) -> set[date]:
        return {month for supply in self.supplies for month in supply.period.months}

    @property
    def termination_notice(self) -> "Statement | None":
        return next((each for each in self.statements.all() if each.is_termination), None)

    @property
    def quantity(self) -> Decimal:
        return sum((lot.quantity for lot in self.lots.all()), ZERO)

    @property
    def amount(self) -> str:
        return describe_quantity(self.quantity, self.auction.uses(CAPACITY))


class Lot(Model):
    """Tranches, or MW, of one product at one price."""

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="lots")
    product = models.ForeignKey(Product, on_delete=models.PROTECT, related_name="lots")
    award = models.OneToOneField(Award, null=True, on_delete=models.PROTECT, related_name="lot")
    resource = models.CharField(max_length=200, blank=True)
    quantity = models.DecimalField(max_digits=10, decimal_places=1)
    price = models.DecimalField(max_digits=9, decimal_places=2)
    starts_on = models.DateField()
    ends_on = models.DateField()

    class Meta:
        ordering = ["product__position", "price", "resource"]

    @property
    def supply(self) -> Supply:
        """As far as it is delivered."""
        last = min(self.ends_on, self.agreement.stopped_on - DAY) if self.agreement.stopped_on else self.ends_on
        return replace(self.agreed, period=Period(self.starts_on, last))

    @property
    def agreed(self) -> Supply:
        auction = self.agreement.auction
        return Supply(
            name=f"{self.product.name}, {self.resource}" if self.resource else self.product.name,
            period=Period(self.starts_on, self.ends_on),
            quantity=self.quantity,
            price=self.price,
            tranche_percent=self.product.tranche_percent if auction.uses(TRANCHES) else None,
            rules=auction.rules,
            round_price=rules_of(auction.rules).round_seasonal_price,
            term_months=len(Period(self.product.delivery_start, self.product.delivery_end).months),
        )


class Paper(Model):
    """A file that both sides of an agreement may download."""

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="papers")
    file = models.FileField(upload_to=private_name)
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)


class Signature(Model):
    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="signatures")
    side = models.CharField(max_length=16, choices=Side)
    name = models.CharField(max_length=200)
    title = models.CharField(max_length=200)
    at = models.DateTimeField()
    paper = models.OneToOneField(Paper, on_delete=models.PROTECT)

    class Meta:
        ordering = ["at"]
        constraints = [models.UniqueConstraint(fields=["agreement", "side"], name="one_signature_a_side")]
