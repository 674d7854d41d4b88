from django.db import models

from auction.models import Auction
from backbone.models import Model


class Simulation(Model):
    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="simulations")
    created_at = models.DateTimeField()
    # Copied when it starts, so that a later change to the auction does not change its answer.
    rulebook_text = models.TextField()
    lots = models.JSONField()
    round_seconds = models.PositiveIntegerField()
    assumptions = models.JSONField()
    runs = models.PositiveIntegerField()
    seed = models.PositiveIntegerField()
    cases = models.JSONField()  # [lever, percent] each.

    results = models.JSONField(default=list)  # One for each finished case.
    runs_done = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["-created_at"]

    @property
    def runs_in_all(self) -> int:
        return self.runs * len(self.cases)

    @property
    def is_done(self) -> bool:
        return len(self.results) == len(self.cases)
