from django.db import models

from accounts.models import User
from auction.models.auctions import Auction


class Feed(models.Model):
    """How many changes one audience has been told of. Each counts its own, so a version says nothing of rivals."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="+", db_index=False)
    audience = models.CharField(max_length=40)
    version = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction", "audience"], name="one_feed_an_audience")]


class Presence(models.Model):
    """When a person last had one of the auction's pages open."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="+", db_index=False)
    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    seen_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction", "user"], name="one_presence_a_person")]
