from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

import aliases
from applications import ratings
from backbone.forms import AmountField, DayField, TextField


class ContractDay(DayField):
    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not 2000 <= value.year < 2200:
            raise forms.ValidationError("Give a day in the years 2000 to 2199.")


class MoneyField(AmountField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_value": Decimal("999999999999.99"), **options})


class PriceField(AmountField):
    """A market price, which may be negative."""

    def __init__(self, **options: Any) -> None:
        super().__init__(places=6, min_value=Decimal(-100_000), max_value=Decimal(100_000), **options)


class RatingField(forms.CharField):
    widget = forms.TextInput(attrs={"class": "figure", "autocomplete": "off"})

    def __init__(self, agency: ratings.Agency = "sp", **options: Any) -> None:
        self.agency = agency
        super().__init__(**{"required": False, "label": f"{ratings.AGENCIES[agency]} rating", **options})

    def to_python(self, value: Any) -> str:
        try:
            rating = ratings.parse(super().to_python(value))
        except ratings.RatingError as error:
            raise forms.ValidationError(str(error)) from error
        return rating.spelled(self.agency) if rating else ""


def prose(label: str, **options: Any) -> forms.CharField:
    return TextField(label=label, max_length=2000, **options)


def radio(label: str, choices: Any, **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=choices, widget=forms.RadioSelect, **options)


aliases.keep(__name__)
