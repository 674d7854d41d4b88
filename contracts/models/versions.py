from django.db import models

from auction.models import Auction
from backbone.models import Model
from contracts.models.agreements import Agreement


class EarlierVersion(Model):
    """What a rate, an assessment or the like said before it was corrected, in words."""

    class Page(models.TextChoices):
        COLLATERAL = "collateral"
        MARKET = "market"
        TERMS = "terms"

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="earlier_versions")
    agreement = models.ForeignKey(Agreement, null=True, on_delete=models.PROTECT, related_name="earlier_versions")
    page = models.CharField(max_length=16, choices=Page)
    text = models.TextField()
    replaced_at = models.DateTimeField()

    class Meta:
        ordering = ["-replaced_at"]
