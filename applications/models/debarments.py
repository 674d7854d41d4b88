from django.db import models

from accounts.models import Company
from auction.models import Program
from backbone.formatting import day
from backbone.models import Model


class Debarment(Model):
    """A company may not take part in a program's auctions (FirstEnergy, Communications Protocols 12.4)."""

    program = models.ForeignKey(Program, on_delete=models.PROTECT, related_name="debarments")
    company = models.ForeignKey(Company, on_delete=models.PROTECT, related_name="+")
    reason = models.TextField()
    imposed_at = models.DateTimeField()
    imposed_by = models.CharField(max_length=200)
    last_day = models.DateField(null=True, blank=True)
    lifted_at = models.DateTimeField(null=True, blank=True)
    lifted_by = models.CharField(max_length=200, blank=True)
    why_lifted = models.TextField(blank=True)

    class Meta:
        ordering = ["-imposed_at"]

    @property
    def term(self) -> str:
        return f"through {day(self.last_day)}" if self.last_day else "until further notice"
