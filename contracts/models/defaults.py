from datetime import date

from django.db import models

from backbone.models import Model
from contracts.models.agreements import Agreement, Side


class DefaultNotice(Model):
    """One side's written notice of an event of default by the other, the `party`."""

    class Outcome(models.TextChoices):
        CURED = "cured", "Cured"
        WAIVED = "waived", "Waived"
        WITHDRAWN = "withdrawn", "Withdrawn"

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="default_notices")
    party = models.CharField(max_length=16, choices=Side)
    event = models.TextField()
    grounds = models.TextField()
    at = models.DateTimeField()
    cure_by = models.DateField(null=True)  # Empty for an event without a cure period.
    may_terminate = models.BooleanField()  # Whether it lets the other side end the agreement.
    outcome = models.CharField(max_length=16, choices=Outcome, blank=True)
    closed_on = models.DateField(null=True)
    closing_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["at"]

    def __str__(self) -> str:
        return self.event

    def is_past_cure(self, today: date) -> bool:
        return self.cure_by is None or self.cure_by < today
