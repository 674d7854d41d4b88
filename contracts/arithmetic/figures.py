"""A figure together with the way in which it was worked out."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from auction.rulebook.base import cents
from backbone.formatting import money

ZERO = Decimal(0)
SUM = "The sum of:"


class MissingData(ValueError):
    """A figure cannot be worked out. The message names what is missing."""


@dataclass(frozen=True)
class Figure:
    """`how` is the formula with its numbers filled in, and `parts` are the figures that it uses."""

    label: str
    value: Decimal
    shown: str
    how: str = ""
    parts: tuple["Figure", ...] = ()

    @property
    def outline(self) -> "Figure":
        """Two levels of workings, for a list in which all of them would be too much."""
        return replace(
            self, parts=tuple(replace(part, parts=(), how=part.how.removesuffix(SUM)) for part in self.parts)
        )

    def as_json(self) -> dict[str, Any]:
        return {**vars(self), "value": str(self.value), "parts": [part.as_json() for part in self.parts]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Figure":
        parts = tuple(cls.from_json(part) for part in stored["parts"])
        return cls(stored["label"], Decimal(stored["value"]), stored["shown"], stored["how"], parts)


def dollars(label: str, value: Decimal, how: str = "", *parts: Figure) -> Figure:
    return Figure(label, cents(value) + ZERO, money(value), how, parts)  # Adding zero turns −0.00 into 0.00.


def total(label: str, parts: Iterable[Figure], none: str = "Nothing.") -> Figure:
    summed = tuple(parts)
    return dollars(label, sum((part.value for part in summed), ZERO), SUM if summed else none, *summed)


def excess(label: str, whole: Figure, *taken: Figure) -> Figure:
    """What is left of `whole`, and never less than nothing."""
    left = whole.value - sum(part.value for part in taken)
    how = " − ".join(f"({part.shown})" if part.value < 0 else part.shown for part in (whole, *taken))
    return dollars(label, max(left, ZERO), how + (", and not below zero" if left < 0 else ""), whole, *taken)


def exact(value: Decimal, places: int = 0) -> str:
    """All of a number's digits, and at least `places` decimals."""
    needed = -int(value.normalize().as_tuple().exponent)
    return f"{value:,.{max(needed, places)}f}".replace("-", "−")


def rate(value: Decimal) -> str:
    """A price with all its decimals."""
    return ("−$" if value < 0 else "$") + exact(abs(value), 2)


def listed(names: Iterable[str], most: int = 12) -> str:
    every = list(names)
    return "; ".join(every[:most]) + (f"; and {len(every) - most:,} more" if len(every) > most else "")
