"""A bid of any format, in the terms that limits, approvals and warnings need."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from backbone.formatting import money
from bidding.worth import Offered


@dataclass(frozen=True)
class Line:
    product: str
    quantity: Decimal | int
    price: Decimal
    label: str = ""  # A capacity resource. Otherwise the product names the line.
    is_withdrawn: bool = False  # It can still be retained at that price.
    is_forced: bool = False  # The auction's rules allow no fewer tranches at this price, or no higher price.


@dataclass(frozen=True)
class Proposal:
    slot: str  # A later bid in the same slot replaces this one.
    title: str  # Such as "bid for round 3".
    lines: Sequence[Line]
    quantity: Decimal | int  # The most that it binds the company to.
    least_quantity: Decimal | int = 0  # The least that the auction's rules allow.
    includes: str = ""  # What `quantity` counts beside the lines.
    gives_up_eligibility: bool = False
    sentences: Sequence[str] = ()
    valued: Sequence[Offered] = ()  # What its worth is that of, where that is not just the lines.


def in_words(lines: Sequence[Line]) -> dict[str, str]:
    parts = defaultdict(list)
    for line in lines:
        withdrawn = " withdrawn" if line.is_withdrawn else ""
        parts[line.label or line.product].append(f"{line.quantity:,}{withdrawn} at {money(line.price)}")
    return {label: "; ".join(each) for label, each in parts.items()}


def in_a_line(lines: Sequence[Line]) -> str:
    return ", ".join(f"{label}: {words}" for label, words in in_words(lines).items()) or "nothing"


def compared(before: Sequence[Line], after: Sequence[Line]) -> list[tuple[str, str, str]]:
    old, new = in_words(before), in_words(after)
    return [(label, old.get(label, "None"), new.get(label, "None")) for label in old | new]
