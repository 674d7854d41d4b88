from django.db import models

from auction.models.auctions import Auction, Product
from auction.models.people import Seat
from backbone.models import Model


class Award(Model):
    """Tranches, or MW from one resource, won at one price."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="awards")
    product = models.ForeignKey(Product, on_delete=models.PROTECT, related_name="awards")
    seat = models.ForeignKey(Seat, on_delete=models.PROTECT, related_name="awards")
    price = models.DecimalField(max_digits=9, decimal_places=2)
    tranches = models.PositiveIntegerField(default=0)
    mw = models.DecimalField(max_digits=10, decimal_places=1, null=True, blank=True)
    resource = models.CharField(max_length=200, blank=True)
    forfeited_at = models.DateTimeField(null=True, blank=True)  # The winner defaulted and no longer holds it.

    class Meta:
        ordering = ["product__position", "seat__code", "price"]


class Carryover(Model):
    """Unfilled or defaulted tranches of one product, added to the target of a later auction's."""

    source = models.ForeignKey(Product, on_delete=models.PROTECT, related_name="carried_out")
    destination = models.ForeignKey(Product, on_delete=models.PROTECT, related_name="carried_in")
    tranches = models.PositiveIntegerField()
