import json
from functools import cached_property
from typing import Any

from django.db import models

from auction.models.auctions import Auction


class RecordEntry(models.Model):
    """One act. `line` is what is hashed; the other columns repeat parts of it. Triggers refuse any change."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="entries", db_index=False)
    chain = models.CharField(max_length=40)
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=40)
    at = models.DateTimeField()
    line = models.TextField()
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction", "chain", "number"], name="one_entry_a_place")]
        indexes = [models.Index(fields=["auction", "kind"], name="entry_by_kind")]

    @cached_property
    def content(self) -> dict[str, Any]:
        content: dict[str, Any] = json.loads(self.line)
        return content
