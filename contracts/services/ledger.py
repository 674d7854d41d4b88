"""The only code that writes to the ledger. Callers hold the agreement's lock."""

from datetime import date
from decimal import Decimal
from typing import Any
from uuid import UUID, uuid4

from django.db.models import F

from backbone import clock
from backbone.models import Model
from contracts.arithmetic.figures import Figure
from contracts.models import Account, Agreement, Demand, Entry, EntryKind, Item, Purpose
from contracts.models.ledger import SUBJECTS, balance
from contracts.selectors.suppliers import Suppliers
from contracts.terms import InForce


class Booking:
    """The entries of one act. Given an earlier `act`, they join it and are reversed with it."""

    def __init__(self, agreement: Agreement, side: str = "", *, reason: str = "", act: UUID | None = None) -> None:
        self.agreement, self.side, self.reason, self.act = agreement, side, reason, act
        self.at = clock.now()
        self.today = self.at.astimezone(agreement.auction.zone).date()
        self._count = 0

    def enter(
        self,
        kind: str,
        amount: Decimal,
        label: str,
        *,
        row: Model | None = None,
        on: date | None = None,
        agreement: Agreement | None = None,
        **subjects: Any,
    ) -> Entry:
        """`row` is what the entry brings in, and `subjects` are the rows whose balances it moves."""
        key = row.id if row else uuid4()
        self.act = self.act or key
        entry = Entry.objects.create(
            id=key,
            agreement=agreement or self.agreement,
            act=self.act,
            kind=kind,
            amount=amount,
            label=label,
            on=on or self.today,
            at=self.at,
            position=self._count,
            side=self.side,
            reason=self.reason,
            **subjects,
        )
        self._count += 1
        _copy_to_rows(entry)
        return entry

    def add_line(
        self,
        line: Figure,
        after_month: date | None = None,
        agreement: Agreement | None = None,
        reverses: Item | None = None,
    ) -> None:
        """A line that waits for the next statement. It `reverses` one that is already billed."""
        if line.value:
            owner = agreement or self.agreement
            item = Item.objects.create(agreement=owner, workings=line.as_json(), at=self.at, after_month=after_month)
            undone = reverses.id if reverses else None
            self.enter(EntryKind.LINE, line.value, line.label, row=item, agreement=owner, item=item, reverses_id=undone)

    def negate(self, entry: Entry) -> None:
        subjects = {name: getattr(entry, name) for name in SUBJECTS}
        label = f"Reversed: {entry.label}"
        self.enter(entry.kind, -entry.amount, label, agreement=entry.agreement, reverses=entry, **subjects)


def _copy_to_rows(entry: Entry) -> None:
    """A few columns repeat what the entries say, so that queries can filter on them."""
    if demand := entry.demand:
        entries = list(Entry.objects.filter(demand=demand))
        # A withdrawn demand keeps the amount that had not been met.
        demand.outstanding = balance((each for each in entries if each.kind != EntryKind.WITHDRAWN), Account.DEMANDED)
        if any(each.kind == EntryKind.WITHDRAWN for each in entries):
            demand.state = Demand.State.WITHDRAWN
        else:
            demand.state = Demand.State.OPEN if demand.outstanding else Demand.State.MET
        demand.save(update_fields=["outstanding", "state"])
    if entry.kind == EntryKind.LINE_BILLED and entry.item_id:
        Item.everything.filter(pk=entry.item_id).update(statement=None if entry.reverses_id else entry.statement_id)


def meet_demands(agreement: Agreement, terms: InForce) -> None:
    """Set the margin that has come in or gone back since each open demand against it, the oldest demand first."""
    netted = Suppliers(terms).netted(agreement)
    moved = Entry.objects.filter(
        agreement__in=netted, posting__purpose=Purpose.MARGIN, act=F("id"), reverses=None, reversal=None
    )
    for demand in Demand.objects.filter(agreement__in=netted, state=Demand.State.OPEN):
        is_call = demand.kind == Demand.Kind.CALL
        for source in moved.filter(kind=EntryKind.POSTED if is_call else EntryKind.RETURNED, at__gte=demand.at):
            assert source.posting is not None
            free = source.amount + balance(Entry.objects.filter(act=source.act), Account.DEMANDED)
            if used := min(demand.outstanding, free, source.posting.balance if is_call else free):
                label = f"Toward the {demand.get_kind_display().lower()}"
                Booking(demand.agreement, source.side, act=source.act).enter(EntryKind.MET, used, label, demand=demand)
