from decimal import Decimal

from django.db import models

from backbone.formatting import day
from backbone.models import Model
from contracts.arithmetic.figures import Figure, dollars, excess, total
from contracts.models.agreements import Agreement, Paper, Side
from contracts.models.market import LoadVersion
from contracts.models.worked import Worked


class Statement(Worked):
    """Its figure is the net amount, and that figure's parts are its lines. The database refuses to change it."""

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="statements")
    month = models.DateField()
    is_termination = models.BooleanField(default=False)  # Then `month` is the one in which it was issued.
    load = models.ForeignKey(LoadVersion, null=True, on_delete=models.PROTECT, related_name="statements")
    heading = models.JSONField()  # The parties' names at the time.
    issued_on = models.DateField()
    due_on = models.DateField()
    dispute_by = models.DateField()

    class Meta:
        ordering = ["month", "is_termination"]
        constraints = [
            models.UniqueConstraint(fields=["agreement", "month", "is_termination"], name="one_statement_a_month"),
            models.UniqueConstraint(fields=["agreement"], condition=models.Q(is_termination=True), name="one_notice"),
        ]

    def __str__(self) -> str:
        return "Termination notice" if self.is_termination else f"Statement for {self.subject}"

    @property
    def subject(self) -> str:
        return "the termination" if self.is_termination else f"{self.month:%B %Y}"

    @property
    def number(self) -> str:
        return f"{self.agreement.reference}-" + ("TERMINATION" if self.is_termination else f"{self.month:%Y-%m}")

    @property
    def payer(self) -> Side:
        return Side.SUPPLIER if self.figure.value < 0 else Side.UTILITY

    @property
    def balance(self) -> Figure:
        """What the payer has still to pay."""
        paid = [dollars(f"Paid {day(each.paid_on)}", each.amount, each.reference) for each in self.payments.all()]
        withheld = [
            dollars(f"Dispute of {day(each.raised_on)}", each.withheld) for each in self.disputes.all() if each.withheld
        ]
        taken = [total("Paid", paid)] + [total("Withheld", withheld)] * bool(withheld)
        return excess("Left to pay", dollars("Net amount", abs(self.figure.value)), *taken)

    @property
    def owed_to_supplier(self) -> Decimal:
        return self.balance.value * (1 if self.payer == Side.UTILITY else -1)

    @property
    def in_dispute(self) -> bool:
        return any(dispute.resolved_on is None for dispute in self.disputes.all())


class Item(Worked):
    """A line that waits for the agreement's next statement."""

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="items")
    at = models.DateTimeField()
    after_month = models.DateField(null=True)  # It belongs on a statement for a later month than this.
    statement = models.ForeignKey(Statement, null=True, on_delete=models.PROTECT, related_name="items")

    class Meta:
        ordering = ["at"]


class Adjustment(Model):
    """A later version of a month's load has been settled against a statement, with these changes in MWh."""

    statement = models.ForeignKey(Statement, on_delete=models.PROTECT, related_name="adjustments")
    load = models.ForeignKey(LoadVersion, on_delete=models.PROTECT, related_name="adjustments")
    changes = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["statement", "load"], name="one_adjustment_a_version")]


class Payment(Model):
    statement = models.ForeignKey(Statement, on_delete=models.PROTECT, related_name="payments")
    amount = models.DecimalField(max_digits=15, decimal_places=2)
    paid_on = models.DateField()
    reference = models.CharField(max_length=200)

    class Meta:
        ordering = ["paid_on"]


class Dispute(Model):
    """One side claims `amount`. If that side is the payer, it may withhold what it has not paid yet."""

    statement = models.ForeignKey(Statement, on_delete=models.PROTECT, related_name="disputes")
    side = models.CharField(max_length=16, choices=Side)
    amount = models.DecimalField(max_digits=15, decimal_places=2)
    withheld = models.DecimalField(max_digits=15, decimal_places=2)
    grounds = models.TextField()
    paper = models.OneToOneField(Paper, null=True, on_delete=models.PROTECT)
    raised_on = models.DateField()
    upheld = models.DecimalField(max_digits=15, decimal_places=2, null=True)
    resolution = models.TextField(blank=True)
    resolved_on = models.DateField(null=True)

    class Meta:
        ordering = ["raised_on"]
