from django.db import models
from pydantic import TypeAdapter

from auction import rulebook
from auction.models import Auction
from backbone.formatting import counted, figure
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
            lots=self.products,
            round_seconds=self.round_seconds,
            assumptions=study.Assumptions(**self.assumptions),
            runs=self.runs,
            seed=self.seed,
        )

    @property
    def products(self) -> tuple[study.Lot, ...]:
        return LOTS.validate_python(self.lots)

    @property
    def name(self) -> str:
        assumed = study.Assumptions(**self.assumptions)
        return (
            f"{counted(assumed.bidders, 'bidder')}, {assumed.supply_percent}% of the target, "
            f"costs of {assumed.least_cost_percent}% to {assumed.most_cost_percent}%"
        )

    @property
    def other_settings(self) -> str:
        """What the name leaves out, to tell apart simulations of the same bidders."""
        cases = self.compared
        percents = {name: [f"{c.percent}%" for c in cases if c.lever == lever] for lever, name in study.LEVERS.items()}
        parts = [
            f"From {study.Case().in_figures(self.products)}",
            *(f"{name.lower()} at {', '.join(each)}" for name, each in percents.items() if each),
            *(case.name for case in cases if case.table),
            f"{figure(self.assumptions['average_load_mw'])} MW",
            f"{counted(self.runs, 'run')}, seed {self.seed}",
        ]
        return "; ".join(parts)

    @property
    def compared(self) -> list[study.Case]:
        return CASES.validate_python(self.cases)

    @property
    def runs_in_all(self) -> int:
        return self.runs * len(self.cases)

    @property
    def is_done(self) -> bool:
        return len(self.results) == len(self.cases)
