from decimal import Decimal

from django.db import models

from backbone.formatting import day
from contracts.arithmetic.figures import ZERO, Figure, dollars, excess, total
from contracts.models.agreements import Agreement, Paper, Side
from contracts.models.ledger import Account, Entry, EntryKind, Reversible, balance, standing
from contracts.models.market import LoadVersion
from contracts.models.worked import Worked

# How the ways in which a statement stops being due are headed in its balance.
DEDUCTIONS: dict[str, str] = {
    EntryKind.PAID: "Paid",
    EntryKind.WITHHELD: "Withheld",
    EntryKind.DUE_AGAIN: "Withheld",
    EntryKind.NETTED: "Netted",
    EntryKind.SET_OFF: "Set off",
    EntryKind.NOT_OWED: "Not owed",
}
# What a statement with nothing left to pay is called, by the first of these that it has.
CLOSINGS = (EntryKind.NETTED, EntryKind.CARRIED, EntryKind.SET_OFF, EntryKind.NOT_OWED)


class Statement(Worked, Reversible):
    """Its figure is the net amount, and that figure's parts are its lines. The database refuses to change it."""

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="statements")
    month = models.DateField()
    is_termination = models.BooleanField(default=False)  # Then `month` is the one in which it was issued.
    revision = models.PositiveIntegerField(default=1)  # Above 1 when it replaces one that was reversed.
    load = models.ForeignKey(LoadVersion, null=True, on_delete=models.PROTECT, related_name="statements")
    heading = models.JSONField()  # The parties' names at the time.
    issued_on = models.DateField()
    due_on = models.DateField()
    dispute_by = models.DateField()

    class Meta:
        ordering = ["month", "is_termination"]
        constraints = [
            models.UniqueConstraint(
                fields=["agreement", "month", "is_termination", "revision"], name="one_statement_a_month"
            ),
            models.UniqueConstraint(
                fields=["agreement", "revision"], condition=models.Q(is_termination=True), name="one_notice"
            ),
        ]

    def __str__(self) -> str:
        return "Termination notice" if self.is_termination else f"Statement for {self.subject}"

    @property
    def subject(self) -> str:
        return "the termination" if self.is_termination else f"{self.month:%B %Y}"

    @property
    def number(self) -> str:
        subject = "TERMINATION" if self.is_termination else f"{self.month:%Y-%m}"
        return f"{self.agreement.reference}-{subject}" + f"-R{self.revision}" * (self.revision > 1)

    @property
    def payer(self) -> Side:
        return Side.SUPPLIER if self.figure.value < 0 else Side.UTILITY

    @property
    def sign(self) -> int:
        """Turns what the payer owes into what is owed to the supplier, and back."""
        return 1 if self.payer == Side.UTILITY else -1

    @property
    def balance(self) -> Figure:
        """What the payer has still to pay."""
        entries, taken = standing(self.entries.all()), dict[str, list[Figure]](Paid=[])
        for each in entries:
            if heading := DEDUCTIONS.get(each.kind):
                part = dollars(
                    f"{each.get_kind_display()} {day(each.on)}", -each.change(Account.DUE) * self.sign, each.label
                )
                taken.setdefault(heading, []).append(part)
        net = dollars("Net amount", abs(_sum(entries, EntryKind.BILLED)))
        return excess("Left to pay", net, *(total(heading, parts) for heading, parts in taken.items()))

    @property
    def owed_to_supplier(self) -> Decimal:
        return balance(self.entries.all(), Account.DUE)

    @property
    def withheld(self) -> Decimal:
        return abs(balance(self.entries.all(), Account.WITHHELD))

    @property
    def status(self) -> str:
        """It is "Paid" only when payments come to all of it."""
        entries = standing(self.entries.all())
        kinds = {each.kind for each in entries}
        if EntryKind.BILLED not in kinds:
            return "Reversed"
        if self.owed_to_supplier:
            return "Unpaid"
        if self.withheld:
            return "Withheld"
        if not self.figure.value:
            return "Nothing due"
        if _sum(entries, EntryKind.PAID) == self.figure.value:
            return "Paid"
        return next((kind.label for kind in CLOSINGS if kind in kinds), "Settled")

    @property
    def in_dispute(self) -> bool:
        return any(dispute.resolved_on is None for dispute in self.disputes.all())


def _sum(entries: list[Entry], kind: EntryKind) -> Decimal:
    return sum((each.amount for each in entries if each.kind == kind), ZERO)


class Item(Worked, Reversible):
    """A line that waits for the agreement's next statement."""

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="items")
    at = models.DateTimeField()
    after_month = models.DateField(null=True)  # It belongs on a statement for a later month than this.
    statement = models.ForeignKey(Statement, null=True, on_delete=models.PROTECT, related_name="items")

    class Meta:
        ordering = ["at"]


class Adjustment(Reversible):
    """A later version of a month's load has been settled against a statement, with these changes in MWh."""

    statement = models.ForeignKey(Statement, on_delete=models.PROTECT, related_name="adjustments")
    load = models.ForeignKey(LoadVersion, on_delete=models.PROTECT, related_name="adjustments")
    changes = models.JSONField()


class Payment(Reversible):
    statement = models.ForeignKey(Statement, on_delete=models.PROTECT, related_name="payments")
    amount = models.DecimalField(max_digits=15, decimal_places=2)
    paid_on = models.DateField()
    reference = models.CharField(max_length=200)

    class Meta:
        ordering = ["paid_on"]


class Dispute(Reversible):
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
