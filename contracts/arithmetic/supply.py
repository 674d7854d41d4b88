"""What a supplier has undertaken to deliver, and what it is paid for a unit of it."""

from dataclasses import dataclass
from decimal import Decimal

from auction.rulebook import Rulebook
from auction.rulebook.base import cents
from contracts.arithmetic.figures import ZERO, Figure, dollars, exact, rate
from contracts.arithmetic.periods import Period


@dataclass(frozen=True)
class Supply:
    """Tranches of one product at one price. Capacity has no `tranche_percent`, and its `quantity` is MW."""

    name: str
    period: Period
    quantity: Decimal
    price: Decimal
    tranche_percent: Decimal | None
    rules: Rulebook
    round_price: bool = False
    term_months: int | None = None  # Of the whole product, of which `period` may be the rest.

    @property
    def is_capacity(self) -> bool:
        return self.tranche_percent is None

    @property
    def amount(self) -> str:
        return describe_quantity(self.quantity, self.is_capacity)

    @property
    def share(self) -> Figure:
        size = self.tranche_percent or ZERO
        percent = self.quantity * size
        return Figure("Share of load", percent, f"{exact(percent)}%", f"{self.amount} × {exact(size)}%")

    def price_in(self, month: int, label: str = "Price") -> Figure:
        """The price times that calendar month's seasonal factor."""
        if not self.rules.seasons:
            return Figure(label, self.price, rate(self.price), "The price won. There are no seasonal factors.")
        factor = self.rules.factor_for(month)
        value = cents(self.price * factor) if self.round_price else self.price * factor
        how = f"{rate(self.price)} × seasonal factor {exact(factor, 4)}" + (", to the cent" * self.round_price)
        return Figure(label, value, rate(value), how)

    @property
    def seasonal_prices(self) -> list[Figure]:
        return [self.price_in(season.months[0], f"{season.name.capitalize()} price") for season in self.rules.seasons]


def describe_quantity(quantity: Decimal, is_capacity: bool) -> str:
    return f"{exact(quantity, 1)} MW" if is_capacity else f"{exact(quantity)} tranche{'s' * (quantity != 1)}"


def fee(tranches: Decimal, per_tranche: Decimal, already_paid: Decimal) -> Figure:
    how = f"{describe_quantity(tranches, False)} × {rate(per_tranche)} − participation fee {rate(already_paid)}"
    owed = tranches * per_tranche - already_paid
    return dollars("Tranche fee", max(owed, ZERO), how + (", and not below zero" if owed < 0 else ""))
