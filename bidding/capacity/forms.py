"""Every form but the table of blocks, which is in `typed`."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet

from auction.models import Product, Seat
from backbone.files import PaperField, UploadField
from backbone.forms import AmountField, MeasureField, MomentField, PriceField, ReasonForm, TextField
from bidding.capacity.models import Cost, Deadline, Finding, Resource
from bidding.capacity.services.costs import why_not_decline
from bidding.capacity.services.resources import Particulars
from bidding.capacity.services.results import CERTIFICATIONS
from bidding.capacity.services.rulings import OUTCOMES
from bidding.capacity.services.schedule import EFFECTS


def mw_field(label: str, **options: Any) -> AmountField:
    return MeasureField("MW", label=label, places=1, min_value=Decimal("0.1"), max_value=Decimal(100_000), **options)


def price_field(label: str, **options: Any) -> PriceField:
    return PriceField(label=f"{label} ($/MW-day)", min_value=Decimal(0), **options)


def outage_field(label: str, **options: Any) -> AmountField:
    return MeasureField("%", label=f"{label} (EFORd, %)", places=3, max_value=Decimal(99), **options)


def text_field(label: str, **options: Any) -> forms.CharField:
    return TextField(label=label, max_length=4000, **options)


class ResourceForm(forms.Form):
    name = forms.CharField(max_length=80, help_text="Offer files name the resource this way.")
    kind = forms.ChoiceField(label="Type", choices=Resource.Kind.choices)
    installed_mw = mw_field("Installed capacity (MW)", help_text="A unit's summer rating, or the load reduction.")
    outage_percent = outage_field("Forced outage rate", required=False, help_text="For generation only. 5 means 5%.")
    cleared_in_base_auction = forms.BooleanField(
        label="This unit existed at the base auction and took on a capacity obligation in it",
        required=False,
        help_text="Only such a unit may base its cost-based offer on that auction's price (IX.2.1).",
    )
    self_supply_load_mw = mw_field(
        "Load that you serve, if this is self-supply (MW)",
        required=False,
        help_text="Leave it empty otherwise. The market monitor rules on self-supply offered at zero (IX.4.2).",
    )
    details = text_field(
        "Details for the auction manager",
        required=False,
        help_text="Where it is, how it is deliverable, and any measurement plan or milestones (VI.3, VI.4).",
    )

    def __init__(self, *arguments: Any, years: Sequence[Product] = (), **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.years = {f"outage-{year.code}": year for year in years} if len(years) > 1 else {}
        order = list(self.fields)
        for name, year in self.years.items():
            self.fields[name] = outage_field(
                f"Rate for {year.code}",
                required=False,
                initial=self.initial.get("outage_by_year", {}).get(year.code),
                help_text="Only if that year's rate differs from the one above (VIII.3.2).",
            )
        self.order_fields([*order[: order.index("outage_percent") + 1], *self.years])

    def particulars(self) -> Particulars:
        data = dict(self.cleaned_data)
        rates = {year.code: rate for name, year in self.years.items() if (rate := data.pop(name)) is not None}
        return Particulars(**data, outage_by_year=rates)


class VersionForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)


class ApprovalForm(VersionForm):
    verdict = forms.ChoiceField(
        choices=[("approve", "Approve"), ("refuse", "Do not approve")], widget=forms.RadioSelect
    )
    reason = text_field("Reason", required=False, help_text="Needed if you do not approve. The seller reads it.")


class ProposalForm(forms.Form):
    basis = forms.ChoiceField(choices=Cost.Basis.choices, widget=forms.RadioSelect)
    asked = price_field(
        "Cost-based offer",
        required=False,
        help_text="Needed for documented costs. Otherwise leave it empty to get all that the basis allows.",
    )
    explanation = text_field("Explanation", required=False)
    paper = PaperField(
        label="Supporting document",
        required=False,
        help_text="Only the market monitor can open it. It joins any that you sent before.",
    )


class AgreementForm(VersionForm):
    FIGURES: dict[str, dict[str, str]] = {
        Cost.Basis.DEFAULT: {"default_rate": "Default avoidable cost rate", "revenues": "Projected market revenues"},
        Cost.Basis.BASE_AUCTION: {"base_price": "The base auction's price for this unit's area and year"},
    }

    def __init__(self, *arguments: Any, cost: Cost, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.figures = self.FIGURES.get(cost.basis, {})
        for name, label in self.figures.items():
            self.fields[name] = price_field(label, required=False)
        choices = [("agree", "Agree")] + ([] if why_not_decline(cost) else [("decline", "Decline")])
        self.fields["verdict"] = forms.ChoiceField(choices=choices, widget=forms.RadioSelect)
        self.fields["reason"] = text_field("Note", required=False, help_text="Needed to decline. The seller reads it.")


class UploadForm(forms.Form):
    file = UploadField(
        label="CSV or Excel file",
        error_messages={"required": "Choose a file first."},
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx"}),
    )


class ScheduleForm(forms.Form):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for key in Deadline.Key:
            self.fields[key.value] = MomentField(label=key.label, required=False, help_text=EFFECTS.get(key, ""))


class ConsentForm(ReasonForm):
    verdict = forms.ChoiceField(
        choices=[("consent", "Consent: the auction is canceled at once"), ("refuse", "Refuse: the auction goes on")],
        widget=forms.RadioSelect,
    )
    field_order = ["verdict"]


class PackageForm(ReasonForm):
    verdict = forms.ChoiceField(
        choices=[("reject", "Reject the package"), ("accept", "Accept it, waiving minor faults")],
        widget=forms.RadioSelect,
    )
    field_order = ["verdict"]


class AffiliatesForm(ReasonForm):
    def __init__(self, *arguments: Any, seats: Iterable[Seat], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.seats = {f"group-{seat.id}": seat for seat in seats}
        for name, seat in self.seats.items():
            group = seat.package.group if hasattr(seat, "package") else ""
            self.fields[name] = forms.CharField(label=str(seat), max_length=80, required=False, initial=group)
        self.order_fields(list(self.seats))

    def groups(self) -> dict[Seat, str]:
        return {seat: self.cleaned_data[name] for name, seat in self.seats.items()}


class EarlyClearingForm(forms.Form):
    reason = text_field("Reason not to wait", required=False, help_text="It goes into the record and the report.")


class RulingForm(forms.Form):
    def __init__(self, *arguments: Any, finding: Finding, **options: Any) -> None:
        super().__init__(*arguments, **options)
        choices = [(outcome.value, outcome.label) for outcome in OUTCOMES[finding.kind]]
        self.fields["outcome"] = forms.ChoiceField(label="Ruling", choices=choices, widget=forms.RadioSelect)
        label = "Price limit" if finding.kind == Finding.Kind.PLANNED else "Price floor, or replacement price"
        self.fields["price"] = price_field(label, required=False, help_text="Used only by the ruling that names it.")
        self.fields["reason"] = text_field("Grounds", help_text="They go on the record, and the seller reads them.")


class ResourceChoice(forms.ModelChoiceField):
    def label_from_instance(self, resource: Any) -> str:
        return f"{resource.seat}: {resource}"


class FlagForm(ReasonForm):
    def __init__(
        self, *arguments: Any, resources: QuerySet[Resource], products: QuerySet[Product], **options: Any
    ) -> None:
        super().__init__(*arguments, **options)
        self.fields["resource"] = ResourceChoice(resources)
        self.fields["product"] = forms.ModelChoiceField(products, label="Delivery year", empty_label=None)
        self.fields["kind"] = forms.ChoiceField(label="Rule", choices=Finding.Kind.choices)
        self.order_fields(["resource", "product", "kind"])


class CertificationForm(forms.Form):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for name, sentence in CERTIFICATIONS.items():
            needed = {"required": "The result is final only if you can certify this."}
            self.fields[name] = forms.BooleanField(label=sentence, error_messages=needed)
        self.fields["remarks"] = text_field("Remarks", required=False)


class FinalFiguresForm(ReasonForm):
    def __init__(self, *arguments: Any, resource: Resource, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if resource.is_generation:
            self.fields["outage_percent"] = outage_field("Final forced outage rate")
        else:
            limits: dict[str, Any] = {"places": 4, "min_value": Decimal("0.1"), "max_value": Decimal(10)}
            self.fields["demand_factor"] = AmountField(label="Final demand resource factor", **limits)
            self.fields["pool_requirement"] = AmountField(label="Final forecast pool requirement", **limits)
        self.order_fields([name for name in self.fields if name != "reason"])

    def share(self) -> Decimal:
        figures: dict[str, Decimal] = self.cleaned_data
        if "outage_percent" in figures:
            return 1 - figures["outage_percent"] / 100
        return figures["demand_factor"] * figures["pool_requirement"]
