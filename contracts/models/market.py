"""What the utility uploads or enters once, for all of an auction's agreements."""

from datetime import UTC, date, datetime
from decimal import Decimal
from functools import cached_property

from django.db import models

from auction.delivery_years import label_of
from auction.models import Auction
from backbone.models import Model
from contracts.arithmetic.billing import Hourly
from contracts.arithmetic.capacity_price import Obligations
from contracts.arithmetic.exposure import Market, Peaks


def store_hours(hours: Hourly) -> dict[str, str]:
    return {f"{start.astimezone(UTC):%Y-%m-%dT%H:%MZ}": f"{value:f}" for start, value in sorted(hours.items())}


def read_hours(stored: dict[str, str]) -> dict[datetime, Decimal]:
    return {datetime.fromisoformat(start): Decimal(value) for start, value in stored.items()}


class LoadVersion(Model):
    """A month's hourly load as it stood after one upload."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="load_versions")
    month = models.DateField()
    number = models.PositiveIntegerField()
    stored_hours = models.JSONField()
    on_peak_mwh = models.DecimalField(max_digits=18, decimal_places=3)
    off_peak_mwh = models.DecimalField(max_digits=18, decimal_places=3)
    missing_hours = models.PositiveIntegerField()
    filename = models.CharField(max_length=200)
    uploaded_at = models.DateTimeField()

    class Meta:
        ordering = ["month", "number"]
        constraints = [models.UniqueConstraint(fields=["auction", "month", "number"], name="one_load_version")]

    @cached_property
    def hours(self) -> dict[datetime, Decimal]:
        return read_hours(self.stored_hours)

    @property
    def mwh(self) -> Decimal:
        return self.on_peak_mwh + self.off_peak_mwh


class Valuation(Model):
    """One day's forward prices, with the expected load and the factors that were in force at their upload."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="valuations")
    is_initial = models.BooleanField()
    as_of = models.DateField()
    forwards = models.JSONField()
    shape = models.JSONField()
    discount_percent = models.DecimalField(max_digits=7, decimal_places=4)
    filename = models.CharField(max_length=200)
    uploaded_at = models.DateTimeField()

    class Meta:
        ordering = ["-as_of", "-uploaded_at"]

    @cached_property
    def market(self) -> Market:
        shape = {int(month): [Decimal(value) for value in row] for month, row in self.shape.items()}
        return Market(
            forwards={date.fromisoformat(month): Peaks(*map(Decimal, row)) for month, row in self.forwards.items()},
            mwh={month: Peaks(*row[:2]) for month, row in shape.items()},
            factors={month: Peaks(*row[2:]) for month, row in shape.items()},
            discount_percent=self.discount_percent,
        )


class InterestRate(Model):
    class Kind(models.TextChoices):
        OVERDUE = "overdue", "rate on overdue payments"
        CASH = "cash", "rate on cash held"

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="interest_rates")
    kind = models.CharField(max_length=16, choices=Kind)
    since = models.DateField()
    percent = models.DecimalField(max_digits=7, decimal_places=4)

    class Meta:
        ordering = ["kind", "-since"]
        constraints = [models.UniqueConstraint(fields=["auction", "kind", "since"], name="one_rate_a_day")]


class CapacityPrice(Model):
    """The proxy that suppliers bid on for one delivery year, and PJM's price once it is known. Both are per MW-day."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="capacity_prices")
    year = models.PositiveSmallIntegerField()  # In which the delivery year starts.
    proxy = models.DecimalField(max_digits=9, decimal_places=2)
    real = models.DecimalField(max_digits=9, decimal_places=2, null=True)
    stored_obligations = models.JSONField(default=dict)

    class Meta:
        ordering = ["year"]
        constraints = [models.UniqueConstraint(fields=["auction", "year"], name="one_capacity_price_a_year")]

    def __str__(self) -> str:
        return label_of(self.year)

    @property
    def obligations(self) -> Obligations:
        return {date.fromisoformat(since): Decimal(mw) for since, mw in sorted(self.stored_obligations.items())}
