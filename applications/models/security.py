from django.db import models

from applications.models.applications import Application
from applications.models.filings import Paper
from backbone.models import Model


class Instrument(Model):
    """A line of the ledger of pre-bid security."""

    class Kind(models.TextChoices):
        LETTER_OF_CREDIT = "letter-of-credit", "Letter of credit"
        CASH = "cash", "Cash"
        GUARANTY = "guaranty", "Letter of intent to guarantee"
        REFERENCE = "reference", "Bank's letter of reference"

    class Status(models.TextChoices):
        POSTED = "posted", "Awaiting confirmation"
        HELD = "held", "Held"
        REFUSED = "refused", "Refused"
        WITHDRAWN = "withdrawn", "Withdrawn"
        RETURNED = "returned", "Returned"
        CARRIED_OVER = "carried-over", "Carried over to the contract"
        FORFEITED = "forfeited", "Forfeited"

    application = models.ForeignKey(Application, on_delete=models.PROTECT, related_name="instruments")
    kind = models.CharField(max_length=20, choices=Kind)
    amount = models.DecimalField(max_digits=15, decimal_places=2)
    issuer = models.CharField(max_length=200)
    issuer_rating = models.CharField(max_length=8, blank=True)
    issued_on = models.DateField(null=True, blank=True)
    reference = models.CharField(max_length=100, blank=True)
    expires_on = models.DateField(null=True, blank=True)
    paper = models.ForeignKey(Paper, null=True, blank=True, on_delete=models.PROTECT, related_name="+")
    posted_at = models.DateTimeField()

    status = models.CharField(max_length=16, choices=Status, default=Status.POSTED)
    note = models.TextField(blank=True)
    settled_at = models.DateTimeField(null=True, blank=True)
    interest = models.DecimalField(max_digits=15, decimal_places=2, default=0)

    # The utility's review of the form, from a copy without the name and the amount where the rulebook says so.
    redacted = models.ForeignKey(Paper, null=True, blank=True, on_delete=models.PROTECT, related_name="+")
    form_approved = models.BooleanField(null=True, blank=True)
    form_note = models.TextField(blank=True)

    class Meta:
        ordering = ["posted_at"]

    @property
    def stands(self) -> bool:
        return self.status in (self.Status.POSTED, self.Status.HELD)

    @property
    def rated_issuer(self) -> str:
        return f"{self.issuer} (rated {self.issuer_rating})" if self.issuer_rating else self.issuer

    @property
    def is_cash(self) -> bool:
        return self.kind == self.Kind.CASH


class Proposal(Model):
    """A change that an applicant asks for in the standard form of a credit instrument."""

    application = models.ForeignKey(Application, on_delete=models.PROTECT, related_name="proposals")
    text = models.TextField()
    paper = models.ForeignKey(Paper, null=True, blank=True, on_delete=models.PROTECT, related_name="+")
    made_at = models.DateTimeField()
    accepted = models.BooleanField(null=True, blank=True)
    published_text = models.TextField(blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["made_at"]
