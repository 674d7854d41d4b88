"""What a program's ladder holds besides its auctions: what is to be bought, and what was bought before."""

from django.db import models

from accounts.models import Company
from auction.models.auctions import Product
from auction.models.programs import Program
from backbone.models import Model


class Tranches(Model):
    auction_on = models.DateField()
    delivery_start = models.DateField()
    delivery_end = models.DateField()
    tranches = models.PositiveIntegerField()
    tranche_percent = models.DecimalField(max_digits=7, decimal_places=4)

    class Meta:
        abstract = True
        ordering = ["auction_on", "delivery_start", "delivery_end"]

    @property
    def tranche_share(self) -> str:
        return f"{self.tranche_percent.normalize():f}%"


class PlannedProduct(Tranches):
    program = models.ForeignKey(Program, on_delete=models.PROTECT, related_name="planned")
    product = models.ForeignKey(Product, null=True, blank=True, on_delete=models.SET_NULL, related_name="+")


class EarlierResult(Tranches):
    """Tranches bought at one price in an auction that was held elsewhere. All but the supplier is public."""

    program = models.ForeignKey(Program, on_delete=models.PROTECT, related_name="earlier_results")
    price = models.DecimalField(max_digits=9, decimal_places=2)
    supplier = models.CharField(max_length=200, blank=True)
    # The manager names the account. A match by name would show a rival's tranches to whoever took its name.
    company = models.ForeignKey(Company, null=True, blank=True, on_delete=models.PROTECT, related_name="+")
