import re
from decimal import Decimal
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.utils import timezone

from accounts.forms import LineField
from auction.commodities import TRANCHES
from auction.forms.rulebooks import NameForm
from auction.models import Auction
from auction.services.terms import LENGTHS
from backbone.formatting import money, span
from backbone.forms import (
    AmountField,
    DayField,
    MinutesField,
    MomentField,
    PercentField,
    PriceField,
    TextField,
    WholeField,
)

ZONES = sorted(zone for zone in available_timezones() if zone != "localtime")


class ScheduleForm(NameForm):
    time_zone = forms.ChoiceField(choices=[(zone, zone) for zone in ZONES])
    starts_at = MomentField(label="Start of bidding", required=False, help_text="In that time zone.")
    holidays = TextField(
        label="Holidays of your own",
        required=False,
        max_length=4000,
        rows=2,
        help_text="One date a line, such as 2027-11-26. Like public holidays, they are not business days.",
    )
    holiday = DayField(label="Add a holiday", required=False)

    def __init__(self, data: Any, *, auction: Auction) -> None:
        initial = {name: getattr(auction, name) for name in (*self.base_fields, *LENGTHS) if name != "holiday"}
        super().__init__(data, initial={**initial, "holidays": "\n".join(auction.holidays)})
        self.fields["starts_at"].widget.names_zone = False  # This form can change it.
        if rules := auction.rules.clock:
            gap = rules.schedule.shortest_gap_seconds
            self._length("bidding_seconds", rules.schedule.shortest_bidding_seconds)
            self._length("calculating_seconds")
            self._length("reporting_seconds")
            if gap:
                self.fields["reporting_seconds"].help_text = f"With calculating, at least {span(gap)}."
            if rules.extensions.allowed and rules.extensions.manager_sets_length:
                self._length("extension_seconds")
            if rules.recesses.allowed:
                self._length("recess_seconds", rules.recesses.shortest_seconds)

    def full_clean(self) -> None:
        zone = self.data.get("time_zone")
        with timezone.override(zone if zone in ZONES else timezone.get_current_timezone()):
            super().full_clean()

    def clean_holidays(self) -> list[str]:
        days = set()
        for text in filter(
            None, map(str.strip, re.split(r"[\n;]|(?<=\d{4}),|(?<=-\d\d),", self.cleaned_data["holidays"]))
        ):
            try:
                days.add(DayField().clean(text).isoformat())
            except forms.ValidationError as error:
                raise forms.ValidationError(f"“{text}” is not a date such as 2027-11-26.") from error
        return sorted(days)

    def clean(self) -> None:
        picked = self.cleaned_data.pop("holiday", None)
        if picked and "holidays" in self.cleaned_data:
            self.cleaned_data["holidays"] = sorted({*self.cleaned_data["holidays"], picked.isoformat()})

    def _length(self, name: str, shortest: int = 0) -> None:
        self.fields[name] = MinutesField(
            label=f"{LENGTHS[name]}, in minutes",
            help_text=f"At least {span(shortest)}." if shortest else "",
        )


class ClosingHoldForm(forms.Form):
    holds_closing_round = forms.BooleanField(
        label="Hold a closing round for the manager",
        required=False,
        help_text="If it has a default bid, or while the volume can still be reduced or round 1 run again.",
    )


class HelpDeskForm(forms.Form):
    help_desk = LineField(label="Telephone number", help_text="Add its hours, or a fax or an email, if it has them.")


class SecretsForm(forms.Form):
    reporting_floor = WholeField(
        label="Reporting floor, in tranches",
        required=False,
        help_text="When supply is under it, bidders are told only that, and no range.",
    )
    cut_criteria = TextField(
        label="Criteria for a volume reduction",
        required=False,
        max_length=4000,
        rows=4,
        help_text="When you would reduce it, and by how much. They cannot change once the auction opens.",
    )
    cut_lapse_ratio = AmountField(
        label="The right to reduce it lapses when supply reaches this many times the target",
        required=False,
        min_value=Decimal(1),
        max_value=Decimal(100),
        help_text="Optional. Such as 1.5.",
    )
    cut_last_round = WholeField(
        label="Last round for a volume reduction", required=False, min_value=1, help_text="Optional."
    )

    def __init__(self, data: Any, *, auction: Auction) -> None:
        super().__init__(data, initial={name: getattr(auction, name) for name in self.base_fields})
        rules = auction.rules.clock
        for name in self.base_fields:
            if not rules or not (rules.volume_cuts if name.startswith("cut_") else rules.reporting.floor_is_secret):
                del self.fields[name]
        if auction.floor_is_told:
            about = "All supply under it is reported as one range. With several products, bidders are told this floor."
            self.fields["reporting_floor"].help_text = about


class ProductForm(forms.Form):
    code = forms.RegexField(
        r"\A[A-Za-z0-9][A-Za-z0-9-]*\Z",
        max_length=40,
        strip=True,
        help_text="Its fixed name in the API and the record, such as 12-month.",
        error_messages={"invalid": "Use only letters, digits and hyphens."},
    )
    name = LineField(max_length=100)
    delivery_start = DayField(label="First day of delivery")
    delivery_end = DayField(label="Last day of delivery")

    def __init__(self, data: Any, *, auction: Auction, product: object = None) -> None:
        super().__init__(data)
        if auction.uses(TRANCHES):
            self.fields["target"] = WholeField(label="Target, in tranches", min_value=1, max_value=100_000)
            self.fields["tranche_percent"] = PercentField(
                label="Share of the load in one tranche, %", min_value=Decimal("0.0001")
            )
            self.fields["tranche_mw"] = AmountField(
                label="Size of one tranche, MW",
                places=1,
                required=False,
                min_value=Decimal("0.1"),
                max_value=Decimal("9999999.9"),
                help_text="That share of the peak load. Announce it with the target, and update it here.",
            )
        else:
            self.fields["requirement_mw"] = AmountField(
                label="Requirement, MW", places=1, min_value=Decimal("0.1"), max_value=Decimal("9999999.9")
            )
            self.fields["net_cone"] = PriceField(label="Net CONE, $/MW-day")
        self.fields.update(auction.procedure.product_fields(auction))
        if product:
            del self.fields["code"]
            self.initial = {name: getattr(product, name) for name in self.fields}


class PricesForm(forms.Form):
    def __init__(self, data: Any, *, auction: Auction) -> None:
        super().__init__(data)
        for product in auction.products.all():
            limits = f"From {money(product.min_starting_price)} to {money(product.max_starting_price)}"
            if product.reservation_price:
                limits += f", and not under the reservation price of {money(product.reservation_price)}"
            self.fields[f"price-{product.code}"] = PriceField(
                label=f"{product}, $/MWh", initial=product.starting_price, help_text=limits + "."
            )
