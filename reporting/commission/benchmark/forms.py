from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

from django import forms

from auction.delivery_years import label_of
from auction.models import Auction
from backbone.files import UploadField
from backbone.forms import AmountField, PercentField
from documents.tables import MAX_BYTES, Reading, TableError, read_forward_prices, read_hourly_load
from documents.tables.choices import TooLong
from reporting.commission.benchmark.inputs import Adder, Inputs, LoadShape, Split
from reporting.commission.benchmark.selectors import published_load
from reporting.commission.benchmark.workings import days_by_year

ADDERS = range(1, 7)
HIGHEST = Decimal("99999.99")
MOST_CELLS = 150_000  # A few years of hours. These files are read in the web process.
VIA_THE_DATA_ROOM = "To choose how a load file is read, publish it in the data room, and use it from there."
Read = TypeVar("Read")


class BenchmarkForm(forms.Form):
    source = forms.CharField(max_length=300, help_text="Where the prices come from, and of which day.")
    forwards = UploadField(
        label="Forward prices", help_text="CSV or xlsx, with the columns Month, On-peak price and Off-peak price."
    )
    load = UploadField(label="Hourly load", help_text="CSV or xlsx: a past year of the load that the tranches divide.")
    obligation_mw = AmountField(
        label="Capacity obligation of the whole load, MW",
        places=1,
        min_value=Decimal("0.1"),
        max_value=Decimal(1_000_000),
        required=False,
        help_text="Leave it empty to use the load's peak.",
    )
    range_percent = PercentField(label="Range, % either side", places=2, max_value=Decimal(50), initial=Decimal(10))

    def __init__(self, data: Any, files: Any, *, auction: Auction, standing: Inputs | None) -> None:
        super().__init__(data, files, initial=_initial(standing) if standing else {})
        self.auction = auction
        self.kept_forwards = standing.forwards if standing else {}
        self.kept_load = None
        self.warnings: list[str] = []
        if auction.commodity.is_energy:
            self.kept_load = standing.load if standing else published_load(auction)
            if self.kept_forwards:
                self._offer_to_keep("forwards", "the prices that you gave before")
            if self.kept_load:
                self._offer_to_keep(
                    "load", "the load that you used before" if standing else "the load in the data room"
                )
        else:
            del self.fields["forwards"], self.fields["load"], self.fields["obligation_mw"]
        self.years = sorted({year for product in auction.products.all() for year in days_by_year(product)})
        for year in self.years:
            label = f"Capacity price for {label_of(year)}, $/MW-day"
            self.fields[f"capacity-{year}"] = AmountField(label=label, max_value=HIGHEST)
        for number in ADDERS:
            self.fields[f"adder-{number}"] = forms.CharField(
                label=f"Name of adder {number}", max_length=80, required=False
            )
            label = f"Price of adder {number}, $/{auction.commodity.priced_per}"
            price = AmountField(label=label, min_value=-HIGHEST, max_value=HIGHEST, required=False)
            self.fields[f"adder-price-{number}"] = price

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.startswith("adder-")]

    def adder_fields(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"adder-{number}"], self[f"adder-price-{number}"]) for number in ADDERS]

    def clean_forwards(self) -> dict[date, Split]:
        table = self._read("forwards", read_forward_prices)
        if table is None:
            return self.kept_forwards
        if wild := [row for row in table.prices if max(abs(row.on_peak), abs(row.off_peak)) > HIGHEST]:
            raise forms.ValidationError(f"A price for {wild[0].month:%B %Y} is beyond ${HIGHEST:,} per MWh.")
        return {row.month: Split(on_peak=row.on_peak, off_peak=row.off_peak) for row in table.prices}

    def clean_load(self) -> LoadShape | None:
        load = self._read("load", partial(read_hourly_load, zone=self.auction.zone))
        return LoadShape.of(self.cleaned_data["load"].name, load.months) if load else self.kept_load

    def clean(self) -> None:
        for name, price in self.adder_fields():
            has_name, has_price = bool(self.cleaned_data.get(name.name)), self.cleaned_data.get(price.name) is not None
            if has_name != has_price and not name.errors and not price.errors:
                self.add_error(price.name if has_name else name.name, "An adder needs both a name and a price.")

    def inputs(self) -> Inputs:
        data = self.cleaned_data
        return Inputs(
            capacity={year: data[f"capacity-{year}"] for year in self.years},
            adders=tuple(Adder(name=data[n.name], price=data[p.name]) for n, p in self.adder_fields() if data[n.name]),
            **{name: data[name] for name in self.base_fields if name in data},
        )

    def _offer_to_keep(self, name: str, kept: str) -> None:
        self.fields[name].required = False
        self.fields[name].help_text = f"{self.fields[name].help_text} Choose no file to use {kept}."

    def _read(self, name: str, reader: Callable[..., Read]) -> Read | None:
        if not (upload := self.cleaned_data[name]):
            return None
        reading, advice = Reading(most_cells=MOST_CELLS), [VIA_THE_DATA_ROOM] * (name == "load")
        try:
            read = reader(upload.read(MAX_BYTES + 1), reading=reading)
        except TooLong:
            raise forms.ValidationError(["This file is too large to be read here.", *advice]) from None
        except TableError as error:
            raise forms.ValidationError([*error.summary(), *advice]) from error
        if reading.warnings:
            self.warnings += [*reading.warnings, *advice]
        return read


def _initial(inputs: Inputs) -> dict[str, Any]:
    values = inputs.model_dump(include={"source", "obligation_mw", "range_percent"})
    values |= {f"capacity-{year}": price for year, price in inputs.capacity.items()}
    for number, adder in enumerate(inputs.adders, 1):
        values |= {f"adder-{number}": adder.name, f"adder-price-{number}": adder.price}
    return values
