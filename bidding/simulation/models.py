from django.db import models
from pydantic import TypeAdapter

from auction import rulebook
from auction.models import Auction
from backbone.models import Model
from bidding.simulation import study

LOTS = TypeAdapter(tuple[study.Lot, ...])
CASES = TypeAdapter(list[study.Case])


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
    cases = models.JSONField()

    results = models.JSONField(default=list)  # One for each finished case.
    runs_done = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["-created_at"]

    @property
    def plan(self) -> study.Study:
        return study.Study(
            rules=rulebook.load(self.rulebook_text),
            lots=LOTS.validate_python(self.lots),
            round_seconds=self.round_seconds,
            assumptions=study.Assumptions(**self.assumptions),
            runs=self.runs,
            seed=self.seed,
        )

    @property
    def compared(self) -> list[study.Case]:
        return CASES.validate_python(self.cases)

    @property
    def runs_in_all(self) -> int:
        return self.runs * len(self.cases)

    @property
    def is_done(self) -> bool:
        return len(self.results) == len(self.cases)
