"""The statement of account: an agreement's entries, and the balances that they come to."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from contracts.arithmetic.figures import ZERO
from contracts.models import Account, Agreement, Entry, Statement
from contracts.models.ledger import balance
from contracts.selectors.reversals import REVERSIBLE

OWED = (Account.DUE, Account.WAITING, Account.WITHHELD)


@dataclass(frozen=True)
class Balances:
    amounts: dict[Account, Decimal]

    @classmethod
    def of(cls, entries: Iterable[Entry]) -> "Balances":
        every = list(entries)
        return cls({account: balance(every, account) for account in Account})

    @property
    def in_order(self) -> list[Decimal]:
        return list(self.amounts.values())

    @property
    def net(self) -> Decimal:
        """Owed to the supplier, if every open dispute fails. Collateral stands apart."""
        return sum((self.amounts[account] for account in OWED), ZERO)

    @property
    def owed(self) -> Decimal:
        """By whichever side."""
        return abs(self.net)

    @property
    def demanded(self) -> Decimal:
        return self.amounts[Account.DEMANDED]

    @property
    def withheld(self) -> Decimal:
        return self.amounts[Account.WITHHELD]

    @property
    def held(self) -> Decimal:
        return self.amounts[Account.HELD]


@dataclass(frozen=True)
class AccountLine:
    """`net` is the running balance."""

    entry: Entry
    changes: Balances
    net: Decimal
    is_reversed: bool

    @property
    def may_reverse(self) -> bool:
        entry = self.entry
        return entry.act == entry.id and entry.kind in REVERSIBLE and not (self.is_reversed or entry.reverses_id)


def account_lines(entries: Iterable[Entry]) -> list[AccountLine]:
    every, lines, net = list(entries), [], ZERO
    undone = {each.reverses_id for each in every}
    for entry in every:
        changes = Balances.of([entry])
        net += changes.net
        lines.append(AccountLine(entry, changes, net, entry.id in undone))
    return lines


@dataclass(frozen=True)
class StatementOfAccount:
    agreement: Agreement
    lines: list[AccountLine]
    balances: Balances


def statement_of_account(agreement: Agreement) -> StatementOfAccount:
    entries = list(agreement.entries.all())
    return StatementOfAccount(agreement, account_lines(entries), Balances.of(entries))


def automatic_corrections(subject: Agreement | Statement) -> list[str]:
    """Why Downtick itself changed a balance. Both sides are shown these."""
    return list(dict.fromkeys(each.reason for each in subject.entries.all() if each.reason and not each.side))
