"""A utility, and its series of auctions."""

from django.db import models

from accounts.models import User
from backbone.models import Model


class Utility(Model):
    """Caps across auctions count by utility. Each auction repeats the name in `Auction.utility`."""

    name = models.CharField(max_length=200, unique=True)

    def __str__(self) -> str:
        return self.name


class Program(Model):
    utility = models.ForeignKey(Utility, on_delete=models.PROTECT, related_name="programs")
    name = models.CharField(max_length=200)
    created_at = models.DateTimeField()
    created_by = models.ForeignKey(User, null=True, blank=True, on_delete=models.PROTECT, related_name="+")
    logo = models.BinaryField(blank=True, default=b"")  # A PNG or a JPEG.

    def __str__(self) -> str:
        return self.name


class ProgramEntry(Model):
    """One act on a program that belongs to none of its auctions. Every official of the program may read it."""

    program = models.ForeignKey(Program, on_delete=models.PROTECT, related_name="entries")
    at = models.DateTimeField()
    actor = models.CharField(max_length=500)
    text = models.TextField()
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-at"]
