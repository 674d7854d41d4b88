from decimal import Decimal
from typing import Any

from django import forms

from auction.formats import CLOCK
from auction.models import Auction
from backbone.forms import AmountField, PriceField, WholeField
from bidding.authority.models import Mandate

LOWEST = "lowest-"
COUNTED = "A bid’s, with any that earlier rounds still hold you to or that you have already won here."


class MandateForm(forms.Form):
    def __init__(self, data: Any, *, auction: Auction, mandate: Mandate | None) -> None:
        super().__init__(data)
        most, lowest = (mandate.most, mandate.lowest_prices) if mandate else (None, {})
        if auction.commodity.has_eligibility:
            initial = None if most is None else int(most)
            self.fields["most"] = WholeField(label="Most tranches", required=False, initial=initial, help_text=COUNTED)
        else:
            self.fields["most"] = AmountField(
                label="Most MW in a year’s offer",
                places=1,
                min_value=Decimal(0),
                max_value=Decimal(1_000_000),
                required=False,
                initial=most,
            )
        for product in auction.products.all():
            self.fields[LOWEST + product.code] = PriceField(
                label=f"Lowest price for {product} ($/{auction.commodity.priced_per})",
                required=False,
                initial=lowest.get(product.code),
            )
        choices = [each for each in Mandate.Approval.choices if auction.uses(CLOCK) or each[0] != "giving-up"]
        self.fields["approval"] = forms.ChoiceField(
            choices=choices, required=False, initial=mandate and mandate.approval
        )

    def terms(self) -> dict[str, Any]:
        given = self.cleaned_data
        prices = {
            name.removeprefix(LOWEST): price for name, price in given.items() if name.startswith(LOWEST) and price
        }
        return {"most": given["most"], "lowest_prices": prices, "approval": given["approval"]}
