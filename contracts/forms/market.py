"""Terms and market data, which the utility gives once for a whole auction."""

from calendar import month_name
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from datetime import time
from decimal import Decimal
from typing import Any

from django import forms

from backbone.files import UploadField
from backbone.forms import AmountField, PercentField, WholeField
from contracts.forms.fields import ContractDay, MoneyField, RatingField, radio
from contracts.models import InterestRate

SPLITS = {"best": "The highest", "second-best": "The lower of the two highest", "worst": "The lowest"}
ROWS = 8


def _days(label: str, **options: Any) -> WholeField:
    return WholeField(label=label, max_value=1000, **options)


class TableForm(forms.Form):
    file = UploadField(label="File", help_text="CSV or Excel, up to 40 MB.")
    date_order = forms.TypedChoiceField(
        label="A date such as 01/02/2027 means",
        choices=[("", "Tell from the file"), ("mdy", "January 2"), ("dmy", "February 1")],
        required=False,
        empty_value=None,
    )


class ForwardsForm(TableForm):
    as_of = ContractDay(label="Prices of")
    discount_percent = PercentField(label="Discount rate (% a year)")


class RateForm(forms.Form):
    kind = radio(
        "Rate",
        [
            (InterestRate.Kind.OVERDUE, "On overdue payments, such as the prime rate"),
            (InterestRate.Kind.CASH, "On cash held, such as the Federal Funds rate"),
        ],
    )
    since = ContractDay(label="In force from")
    percent = PercentField(label="Percent a year")


class FeeForm(forms.Form):
    amount = MoneyField(label="Fee for each tranche won ($)", max_value=Decimal(10**9))


class BillingForm(forms.Form):
    statement_days = _days("Statement: business days after the month")
    due_day = WholeField(label="Payment: day of the next month", min_value=1, max_value=28)
    dispute_days = _days("Disputes: days after the statement")
    band_percent = PercentField(label="Corrections of load: ignored up to (% of the hour's estimate)", initial=0)
    correction_days = _days("Corrections of load: days allowed", required=False, help_text="Empty for no limit.")
    error_months = WholeField(
        label="Errors: months after the agreement ends",
        min_value=1,
        max_value=120,
        required=False,
        help_text="Empty for no limit.",
    )
    against_real_time = forms.BooleanField(
        label="Corrections settle at the contract price less the real-time price", required=False
    )

    @property
    def values(self) -> dict[str, Any]:
        return {name: _stored(value) for name, value in self.cleaned_data.items()}


@dataclass(frozen=True)
class Grid:
    """Fields laid out as a table. Each row has a heading and its fields."""

    caption: str
    columns: Sequence[str]
    rows: Sequence[tuple[str, Sequence[forms.BoundField]]]


class GridForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.loose = list(self.fields)
        self.grids: list[Grid] = []

    @property
    def loose_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.loose]

    def add_grid(self, key: str, caption: str, headings: Sequence[str], columns: Mapping[str, forms.Field]) -> None:
        rows = []
        for number, heading in enumerate(headings):
            for name, model in columns.items():
                field = self.fields[f"{key}-{number}-{name}"] = deepcopy(model)
                field.widget.attrs["aria-label"] = f"{heading}: {model.label}"
            rows.append((heading, [self[f"{key}-{number}-{name}"] for name in columns]))
        self.grids.append(Grid(caption, [str(each.label) for each in columns.values()], rows))

    def grid_rows(self, key: str) -> dict[int, dict[str, Any]]:
        rows: dict[int, dict[str, Any]] = {}
        for name, value in self.cleaned_data.items():
            if name.startswith(f"{key}-") and value not in (None, ""):
                _, number, column = name.split("-")
                rows.setdefault(int(number), {})[column] = value
        return rows

    @staticmethod
    def spread(key: str, rows: Sequence[dict[str, Any]]) -> dict[str, Any]:
        """Initial values for a grid."""
        return {f"{key}-{number}-{name}": value for number, row in enumerate(rows) for name, value in row.items()}


class ShapeForm(GridForm):
    COLUMNS = ("on", "off", "on_factor", "off_factor")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        volumes = [
            AmountField(label=label, places=3, min_value=Decimal(1), max_value=Decimal(500_000))
            for label in ("On-peak MWh", "Off-peak MWh")
        ]
        factors = [
            AmountField(label=label, places=6, min_value=Decimal("0.01"), max_value=Decimal(10))
            for label in ("On-peak price factor", "Off-peak price factor")
        ]
        self.add_grid(
            "month", "For 1% of the load", month_name[1:], dict(zip(self.COLUMNS, volumes + factors, strict=True))
        )

    @property
    def shape(self) -> dict[int, list[Decimal]]:
        return {number + 1: [row[name] for name in self.COLUMNS] for number, row in self.grid_rows("month").items()}


class CreditForm(GridForm):
    NEEDED = {"grades": ("rating", "percent"), "requirement": ("months_left", "per_tranche")}

    split_rating = forms.ChoiceField(label="Of split ratings, use", choices=SPLITS)
    minimum_margin = MoneyField(label="Minimum margin threshold ($)")
    cutoff = forms.TimeField(label="Cut-off for a notice", widget=forms.TimeInput({"type": "time"}, "%H:%M"))
    cash_days = _days("Cash: business days")
    letter_days = _days("Letter of credit: business days")
    late_days = _days("After the cut-off: business days")
    substitute_days = _days("Substitute letter: days before expiry")
    warning_days = _days("Warning: days before expiry")
    interest_cap_percent = PercentField(label="Highest rate on cash (%, optional)", required=False)
    interest_day = WholeField(label="Interest is paid after day (optional)", min_value=1, max_value=28, required=False)
    nets_agreements = forms.BooleanField(label="Net a supplier's agreements with each other", required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        grade = {
            "rating": RatingField(label="Rating at least"),
            "percent": PercentField(label="% of net worth", required=False),
            "threshold_cap": MoneyField(label="Threshold cap ($)", required=False),
            "limit_cap": MoneyField(label="Credit limit cap ($)", required=False),
        }
        step = {
            "months_left": WholeField(label="Months left, at least", min_value=1, max_value=600, required=False),
            "per_tranche": MoneyField(label="$ per tranche or MW", required=False, max_value=Decimal(10**9)),
        }
        numbers = range(1, ROWS + 1)
        self.add_grid(
            "grades", "Unsecured credit. An empty cap is no cap.", [f"Grade {each}" for each in numbers], grade
        )
        self.add_grid("requirement", "Independent credit requirement", [f"Step {each}" for each in numbers], step)

    def clean(self) -> None:
        for key, needed in self.NEEDED.items():
            for number, row in self.grid_rows(key).items():
                for name in (f"{key}-{number}-{column}" for column in needed if column not in row):
                    if name not in self.errors:
                        self.add_error(name, "This row needs it.")

    @property
    def values(self) -> dict[str, Any]:
        tables = {
            key: [{name: _stored(value) for name, value in row.items()} for row in self.grid_rows(key).values()]
            for key in self.NEEDED
        }
        return {name: _stored(self.cleaned_data[name]) for name in self.loose} | tables


def _stored(value: Any) -> Any:
    return str(value) if isinstance(value, Decimal | time) else value
