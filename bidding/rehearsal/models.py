from functools import cached_property

from django.db import models
from pydantic import TypeAdapter

from auction.models import Seat
from backbone.models import Model
from bidding.rehearsal.cases import CASES, Case
from bidding.rehearsal.game import Game, Terms

TERMS = TypeAdapter(Terms)


class Practice(Model):
    seat = models.ForeignKey(Seat, on_delete=models.CASCADE, related_name="practices")
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField(db_index=True)
    case_name = models.CharField(max_length=40, blank=True)  # Empty for a copy of the auction.
    terms = models.TextField()  # JSON, as text so that the products keep their order.
    moves = models.JSONField(default=list)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.case.title if self.case else "Practice auction"

    @property
    def case(self) -> Case | None:
        return CASES.get(self.case_name)

    @cached_property
    def game(self) -> Game:
        return Game.after(TERMS.validate_json(self.terms), self.moves)
