"""Every amount owed, paid, withheld, posted, drawn or returned, as an entry that never changes."""

from collections.abc import Iterable
from decimal import Decimal
from enum import Enum
from typing import Any

from django.db import models

from backbone.models import Model
from contracts.arithmetic.figures import ZERO
from contracts.models.agreements import Agreement, Side


class Account(Enum):
    """In the first three, a positive amount is owed to the supplier."""

    DUE = "Billed and unpaid"
    WAITING = "Waiting for a statement"
    WITHHELD = "Withheld in dispute"
    HELD = "Collateral held"
    DEMANDED = "Calls and requests open"


class EntryKind(models.TextChoices):
    BILLED = "billed", "Billed"
    PAID = "paid", "Paid"
    NETTED = "netted", "Netted"
    SET_OFF = "set-off", "Set off"
    NOT_OWED = "not-owed", "Not owed"
    LINE = "line", "Line added"
    LINE_BILLED = "line-billed", "Line billed"
    LOAD_ADJUSTED = "load-adjusted", "Load corrected"
    DISPUTED = "disputed", "Disputed"
    WITHHELD = "withheld", "Withheld"
    RESOLVED = "resolved", "Dispute resolved"
    UPHELD = "upheld", "Upheld"
    CARRIED = "carried", "Carried forward"
    DUE_AGAIN = "due-again", "Due again"
    POSTED = "posted", "Posted"
    CARRIED_OVER = "carried-over", "Carried over"
    RETURNED = "returned", "Returned"
    DRAWN = "drawn", "Drawn"
    CASHED = "cashed", "Cashed"
    INTEREST_PAID = "interest-paid", "Interest paid"
    DEMANDED = "demanded", "Demanded"
    MET = "met", "Met"
    WITHDRAWN = "withdrawn", "Withdrawn"


# Which balances an entry's amount is added to (1) or taken from (-1).
MOVES: dict[str, dict[Account, int]] = {
    EntryKind.BILLED: {Account.DUE: 1},
    EntryKind.PAID: {Account.DUE: -1},
    EntryKind.NETTED: {Account.DUE: -1},
    EntryKind.SET_OFF: {Account.DUE: -1},
    EntryKind.NOT_OWED: {Account.DUE: -1},
    EntryKind.LINE: {Account.WAITING: 1},
    EntryKind.LINE_BILLED: {Account.WAITING: -1},
    EntryKind.LOAD_ADJUSTED: {},
    EntryKind.DISPUTED: {},
    EntryKind.WITHHELD: {Account.DUE: -1, Account.WITHHELD: 1},
    EntryKind.RESOLVED: {},
    EntryKind.UPHELD: {Account.WITHHELD: -1},
    EntryKind.CARRIED: {Account.WITHHELD: -1},
    EntryKind.DUE_AGAIN: {Account.DUE: 1, Account.WITHHELD: -1},
    EntryKind.POSTED: {Account.HELD: 1},
    EntryKind.CARRIED_OVER: {Account.HELD: 1},
    EntryKind.RETURNED: {Account.HELD: -1},
    EntryKind.DRAWN: {Account.HELD: -1},
    EntryKind.CASHED: {Account.HELD: -1},
    EntryKind.INTEREST_PAID: {},
    EntryKind.DEMANDED: {Account.DEMANDED: 1},
    EntryKind.MET: {Account.DEMANDED: -1},
    EntryKind.WITHDRAWN: {Account.DEMANDED: -1},
}
SUBJECTS = ("statement", "item", "dispute", "posting", "demand")


class Entry(Model):
    """Triggers refuse any change. A reversal is an entry of the same kind for the opposite amount.

    The entry that brings in a statement, payment, line, dispute or the like has that row's id.
    """

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="entries")
    act = models.UUIDField(db_index=True)  # The id of the first of the entries that are reversed together.
    kind = models.CharField(max_length=16, choices=EntryKind)
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    label = models.TextField()
    on = models.DateField()  # The day on which the money moved. It was entered `at`.
    at = models.DateTimeField()
    position = models.PositiveIntegerField()  # Orders the entries of one moment.
    side = models.CharField(max_length=16, choices=Side, blank=True)  # Who entered it. Empty for Downtick itself.
    reason = models.TextField(blank=True)
    reverses = models.OneToOneField("self", null=True, on_delete=models.PROTECT, related_name="reversal")
    statement = models.ForeignKey("Statement", null=True, on_delete=models.PROTECT, related_name="entries")
    item = models.ForeignKey("Item", null=True, on_delete=models.PROTECT, related_name="entries")
    dispute = models.ForeignKey("Dispute", null=True, on_delete=models.PROTECT, related_name="entries")
    posting = models.ForeignKey("Posting", null=True, on_delete=models.PROTECT, related_name="entries")
    demand = models.ForeignKey("Demand", null=True, on_delete=models.PROTECT, related_name="entries")

    class Meta:
        ordering = ["at", "position"]

    def __str__(self) -> str:
        return self.label

    def change(self, account: Account) -> Decimal:
        return self.amount * MOVES[self.kind].get(account, 0) + ZERO


def balance(entries: Iterable[Entry], account: Account) -> Decimal:
    return sum((each.change(account) for each in entries), ZERO)


def standing(entries: Iterable[Entry]) -> list[Entry]:
    """Without the reversals, and without what they reverse."""
    every = list(entries)
    undone = {each.reverses_id for each in every}
    return [each for each in every if each.reverses_id is None and each.id not in undone]


class NotReversed(models.Manager[Any]):
    def get_queryset(self) -> models.QuerySet[Any]:
        # A line that was reversed by an opposite line still counts, as that one does.
        reversals = Entry.objects.filter(reverses=models.OuterRef("pk")).exclude(item=models.F("id"))
        return super().get_queryset().exclude(models.Exists(reversals))


class Reversible(Model):
    """A row that the ledger can undo. It then stays on file, but only `everything` finds it."""

    objects = NotReversed()
    everything = models.Manager()

    class Meta:
        abstract = True

    @property
    def reversal(self) -> Entry | None:
        return Entry.objects.filter(reverses=self.pk).first()
