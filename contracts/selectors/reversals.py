"""Whether an act in the ledger can be reversed, and what that would change."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from backbone.formatting import day, money
from contracts.models import (
    Account,
    Adjustment,
    Demand,
    Entry,
    EntryKind,
    InterestPayment,
    Item,
    Payment,
    Posting,
    Side,
)
from contracts.models.ledger import balance, standing
from contracts.selectors.capacity_prices import is_adjustment

Kind = EntryKind
REVERSIBLE = {
    *(Kind.BILLED, Kind.PAID, Kind.SET_OFF, Kind.LINE, Kind.LOAD_ADJUSTED, Kind.DISPUTED, Kind.RESOLVED),
    *(Kind.POSTED, Kind.RETURNED, Kind.DRAWN, Kind.CASHED, Kind.INTEREST_PAID),
}
# The kinds that bring in a row which later entries can refer to.
BRINGS_IN: dict[str, str] = {
    Kind.BILLED: "statement",
    Kind.POSTED: "posting",
    Kind.CARRIED_OVER: "posting",
    Kind.DISPUTED: "dispute",
}


@dataclass(frozen=True)
class Reversal:
    """The act's `entries` are negated. Those of its lines that were billed since get an opposite line."""

    first: Entry
    entries: list[Entry]
    billed_lines: list[Item]

    @classmethod
    def of(cls, first: Entry) -> "Reversal":
        act = list(
            Entry.objects.filter(act=first.act, reverses=None, reversal=None).select_related("agreement", "item")
        )
        billed = {each: each.item for each in act if each.kind == Kind.LINE and each.item and each.item.statement_id}
        return cls(first, [each for each in act if each not in billed], list(billed.values()))

    @property
    def obstacle(self) -> str:
        return next(self._obstacles(), "")

    def _obstacles(self) -> Iterator[str]:
        first = self.first
        if Entry.objects.filter(reverses=first).exists():
            yield "This has already been reversed."
        if first.reverses_id:
            yield "This is itself a reversal. Enter the original again."
        if first.id != first.act or first.kind not in REVERSIBLE:
            yield "This entry follows from another act, and cannot be reversed by itself."
        if first.kind == Kind.LINE and first.item and is_adjustment(first.item):
            yield "This line follows from the capacity price. Correct the price or the obligation under Market data."
        yield from self.later_acts()

    def later_acts(self) -> Iterator[str]:
        """What has been built on the act since, and must be reversed before it."""
        first = self.first
        for entry in self.entries:
            if subject := BRINGS_IN.get(entry.kind):
                resting = standing(Entry.objects.filter(**{subject: entry.id}))
                if later := [each for each in resting if each.act != first.act]:
                    yield f"A later entry rests on this. Reverse it first: {later[-1]}, {day(later[-1].on)}."
            if entry.kind == Kind.DUE_AGAIN and entry.statement and entry.statement.balance.value < abs(entry.amount):
                yield "What fell due again has since been paid or netted. Reverse that first."
        yield from self._out_of_turn()

    def _out_of_turn(self) -> Iterator[str]:
        first, statement = self.first, self.first.statement
        if first.kind == Kind.BILLED and first.agreement.termination_notice not in (None, statement):
            yield "The termination notice rests on this statement. Reverse the notice first."
        adjustments = Adjustment.objects.filter(statement=statement)
        if first.kind == Kind.LOAD_ADJUSTED and adjustments.latest("load__number").id != first.id:
            yield "The month's load has been corrected again since. Add a line for the difference."
        if first.kind == Kind.INTEREST_PAID:
            if InterestPayment.objects.filter(agreement=first.agreement).latest("until").id != first.id:
                yield "Interest has been paid again since. Reverse that first."
            undone = first.agreement.entries.filter(reverses__at__lt=first.at, at__gt=first.at)
            if undone.filter(posting__form=Posting.Form.CASH).exists():
                yield "The cash on which this was paid has been corrected since. Add a line for the difference."

    @property
    def effects(self) -> list[str]:
        found = [f"{each}: {money(abs(each.amount))} is undone." for each in self.entries]
        found += [
            f"{each.figure.label} is already billed, so {money(-each.figure.value)} goes on the next statement."
            for each in self.billed_lines
        ]
        met = dict.fromkeys(each.demand for each in self.entries if each.demand)
        found += [
            f"The {each.get_kind_display().lower()} is open again, due {day(each.cash_due)}, unless met otherwise."
            for each in met
            if each.state == Demand.State.MET
        ]
        now = list(self.first.agreement.entries.all())
        own = [each for each in self.entries if each.agreement_id == self.first.agreement_id]
        for account in (Account.DUE, Account.WITHHELD, Account.HELD):
            if change := balance(own, account):
                before = balance(now, account)
                found.append(f"{account.value} goes from {money(before)} to {money(before - change)}.")
        return found


def as_entered(entry: Entry) -> dict[str, Any]:
    """What was typed into the form that made the entry, by that form's field names."""
    amount = abs(entry.amount)
    if entry.kind == Kind.LINE and entry.item:
        owed_to = Side.SUPPLIER if entry.amount > 0 else Side.UTILITY
        return {"amount": amount, "owed_to": owed_to, "description": entry.label, "basis": entry.item.figure.how}
    if entry.kind == Kind.RESOLVED:
        return {"upheld": amount, "resolution": entry.reason}
    if entry.kind in (Kind.RETURNED, Kind.DRAWN, Kind.CASHED):
        return {"kind": entry.kind, "amount": amount}
    row = Payment.everything.filter(pk=entry.pk).first() or entry.dispute or entry.posting
    return dict(vars(row)) if row else {}
