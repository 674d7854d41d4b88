from decimal import Decimal
from typing import Any

from django import forms

from auction.delivery_years import label_of
from auction.models import Auction
from backbone.forms import AmountField, PriceField
from contracts.forms.fields import ContractDay
from contracts.selectors.capacity_prices import delivery_years


class ProxiesForm(forms.Form):
    def __init__(self, data: Any, *, auction: Auction) -> None:
        super().__init__(data)
        announced = {each.year: each.proxy for each in auction.capacity_prices.all()}
        for year in sorted({*delivery_years(auction), *announced}):
            self.fields[f"year-{year}"] = PriceField(
                label=f"Delivery year {label_of(year)}, $/MW-day", required=False, initial=announced.get(year)
            )


class RealPriceForm(forms.Form):
    real = PriceField(label="PJM’s price, $/MW-day", min_value=Decimal(0), help_text="It holds for the whole year.")
    mw = AmountField(
        label="Daily capacity obligation, MW",
        places=1,
        min_value=Decimal("0.1"),
        max_value=Decimal("999999.9"),
        help_text="Of 100% of the load. Each supplier’s share is worked out from its tranches.",
    )
    since = ContractDay(label="That obligation holds from", help_text="Until the next one that you enter.")
