from datetime import date, datetime
from decimal import Decimal

from django.db import models

from accounts.models import Company
from backbone.formatting import day, money
from backbone.models import Model
from contracts.arithmetic.figures import Figure, dollars, excess
from contracts.models.agreements import Agreement, Paper
from contracts.models.ledger import Account, Entry, Reversible, balance, standing
from contracts.models.worked import Worked


class Purpose(models.TextChoices):
    REQUIREMENT = "requirement", "Independent credit requirement"
    MARGIN = "margin", "Margin"


class Assessment(Model):
    """The utility's view of a supplier's credit, or of its guarantor's. An absent guaranty amount is unlimited."""

    agreement = models.OneToOneField(Agreement, on_delete=models.PROTECT, related_name="assessment")
    sp = models.CharField(max_length=8, blank=True)
    moodys = models.CharField(max_length=8, blank=True)
    fitch = models.CharField(max_length=8, blank=True)
    net_worth = models.DecimalField(max_digits=15, decimal_places=2)
    guarantor = models.CharField(max_length=200, blank=True)
    threshold_guaranty = models.DecimalField(max_digits=15, decimal_places=2, null=True)
    limit_guaranty = models.DecimalField(max_digits=15, decimal_places=2, null=True)
    affiliates = models.ManyToManyField(Company, related_name="+")
    at = models.DateTimeField()
    stated_at = models.DateTimeField(null=True)  # When the facts were given, if they were copied here later.

    def __str__(self) -> str:
        rated = ", ".join(filter(None, (self.sp, self.moodys, self.fitch))) or "Not rated"
        text = f"{rated}; tangible net worth {money(self.net_worth)}"
        if not self.guarantor:
            return text
        amounts = (
            "unlimited" if each is None else money(each) for each in (self.threshold_guaranty, self.limit_guaranty)
        )
        return f"{text}; guaranties of {self.guarantor}: {' and '.join(amounts)}"

    @property
    def as_of(self) -> datetime:
        return self.stated_at or self.at


class Posting(Reversible):
    """Cash or a letter of credit that the utility has received."""

    class Form(models.TextChoices):
        CASH = "cash", "Cash"
        LETTER = "letter", "Letter of credit"

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="postings")
    purpose = models.CharField(max_length=16, choices=Purpose)
    form = models.CharField(max_length=16, choices=Form)
    amount = models.DecimalField(max_digits=15, decimal_places=2)
    reference = models.CharField(max_length=200)
    received_on = models.DateField()
    expires_on = models.DateField(null=True)
    warned_at = models.DateTimeField(null=True)
    paper = models.OneToOneField(Paper, null=True, on_delete=models.PROTECT)

    class Meta:
        ordering = ["received_on", "reference"]

    def __str__(self) -> str:
        return f"{self.get_form_display()} {self.reference}"

    @property
    def balance(self) -> Decimal:
        return balance(self.entries.all(), Account.HELD)

    @property
    def taken(self) -> list[Entry]:
        """What has been returned, drawn or cashed."""
        return [each for each in standing(self.entries.all()) if each.change(Account.HELD) < 0]

    @property
    def held(self) -> Figure:
        gone = [dollars(f"{each.kind.capitalize()} {day(each.on)}", each.amount) for each in self.taken]
        return excess("Held", dollars("Received", self.amount), *gone) if gone else dollars("Held", self.amount)

    def has_expired(self, today: date) -> bool:
        return self.expires_on is not None and self.expires_on < today


class Release(Reversible):
    class Kind(models.TextChoices):
        RETURNED = "returned", "Returned to the supplier"
        DRAWN = "drawn", "Drawn against the supplier's debts"
        CASHED = "cashed", "Drawn for want of a substitute, and held as cash"

    posting = models.ForeignKey(Posting, on_delete=models.PROTECT, related_name="releases")
    kind = models.CharField(max_length=16, choices=Kind)
    amount = models.DecimalField(max_digits=15, decimal_places=2)
    on = models.DateField()

    class Meta:
        ordering = ["on"]


class Demand(Worked):
    """The utility's call for margin, or the supplier's request to have its excess back.

    The ledger keeps `state` and `outstanding` in step with its entries.
    """

    class Kind(models.TextChoices):
        CALL = "call", "Margin call"
        RETURN = "return", "Request for excess collateral"

    class State(models.TextChoices):
        OPEN = "open", "Open"
        MET = "met", "Met"
        WITHDRAWN = "withdrawn", "Withdrawn"

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="demands")
    kind = models.CharField(max_length=16, choices=Kind)
    state = models.CharField(max_length=16, choices=State, default=State.OPEN)
    at = models.DateTimeField()
    outstanding = models.DecimalField(max_digits=18, decimal_places=2)
    cash_due = models.DateField()
    letter_due = models.DateField(null=True)  # A letter is reduced when its bank's amendment arrives.

    class Meta:
        ordering = ["at"]

    @property
    def last_day(self) -> date:
        return max(self.cash_due, self.letter_due or self.cash_due)


class InterestPayment(Worked, Reversible):
    """Interest on cash held, up to but excluding `until`."""

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="interest_payments")
    until = models.DateField()
    paid_on = models.DateField()

    class Meta:
        ordering = ["until"]
