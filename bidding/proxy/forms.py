from collections.abc import Mapping, Sequence
from typing import Any

from django import forms

from auction.models import Product
from backbone.forms import PriceField, WholeField
from bidding.proxy.models import Steps
from clearing.model import SealedOffer

SPARE_ROWS = 3
MOST_ROWS = 100


class PlanForm(forms.Form):
    """For each product, rows of tranches with their lowest price. A row once shown stays."""

    def __init__(self, products: Sequence[Product], data: Any, *, initial: Mapping[str, Any], more_rows: bool) -> None:
        super().__init__(data, initial=dict(initial))
        self.steps: dict[str, list[SealedOffer]] = {}
        self.tables: dict[Product, list[tuple[forms.BoundField, forms.BoundField]]] = {}
        typed = data or initial
        for product in products:
            shown = max((n for n in range(1, MOST_ROWS + 1) if _names(product.code, n)[0] in typed), default=0)
            # A plan in force comes with empty rows for more; a form that was sent back already has them.
            spare = SPARE_ROWS if more_rows or not shown or "step" not in typed else 0
            self.tables[product] = []
            for number in range(1, min(MOST_ROWS, shown + spare) + 1):
                count, price = _names(product.code, number)
                self.fields[count] = WholeField(label=f"Tranches of {product.name}, step {number}", required=False)
                self.fields[price] = PriceField(label=f"Lowest price of {product.name}, step {number}", required=False)
                self.tables[product].append((self[count], self[price]))

    def clean(self) -> None:
        for product, rows in self.tables.items():
            self.steps[product.code] = []
            for count, amount in rows:
                if count.name in self.errors or amount.name in self.errors:
                    continue
                tranches, price = self.cleaned_data[count.name], self.cleaned_data[amount.name]
                if tranches and price:
                    self.steps[product.code].append(SealedOffer(tranches, price))
                elif tranches or price:
                    self.add_error(amount.name if tranches else count.name, "Fill in both, or clear the row.")


def typed_from(steps: Steps) -> dict[str, Any]:
    return {
        name: value
        for product, rows in steps.items()
        for number, row in enumerate(rows, 1)
        for name, value in zip(_names(product, number), (row["tranches"], row["price"]), strict=True)
    }


def _names(product: str, number: int) -> tuple[str, str]:
    return f"tranches-{product}-{number}", f"price-{product}-{number}"
