from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from accounts.forms import LineField
from accounts.models import Company
from auction.models import PlannedProduct
from backbone.files import UploadField, image_type
from backbone.formatting import counted, day
from backbone.forms import DayField, PercentField, PriceField, TextField, WholeField

LARGEST_LOGO = 200 * 1024


def _percent_field(**options: Any) -> PercentField:
    label = "Share of the load in one tranche, %"
    return PercentField(label=label, min_value=Decimal("0.0001"), initial=1, **options)


def _reason_field() -> TextField:
    return TextField(label="Reason to go over 100%", required=False, rows=2, max_length=1000)


class ProgramForm(forms.Form):
    utility = LineField(label="Name of the utility", help_text="As its contracts name it.")
    name = LineField(label="Name of the program", required=False, help_text="The public sees it.")


class SettingsForm(ProgramForm):
    name = LineField(label="Name of the program", help_text="The public sees it.")
    logo = UploadField(required=False, help_text="A PNG or JPEG of up to 200 KB, for the public site.")
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)

    def clean_logo(self) -> bytes | None:
        upload: UploadedFile | None = self.cleaned_data["logo"]
        if upload is None:
            return None
        content: bytes = upload.read(LARGEST_LOGO + 1)
        if not image_type(content):
            raise forms.ValidationError(f"{upload.name} is not a PNG or a JPEG.")
        if len(content) > LARGEST_LOGO:
            raise forms.ValidationError(f"{upload.name} is larger than 200 KB.")
        return content


class TranchesForm(forms.Form):
    auction_on = DayField(label="Date of the auction")
    delivery_start = DayField(label="First day of delivery")
    delivery_end = DayField(label="Last day of delivery")
    tranches = WholeField(min_value=1, max_value=100_000)
    tranche_percent = _percent_field()


class PlanForm(TranchesForm):
    reason = _reason_field()


class ResultForm(TranchesForm):
    price = PriceField(label="Price, $/MWh")
    supplier = LineField(required=False, help_text="It is never published. Give it for the caps to count these.")
    reason = _reason_field()


class UploadForm(forms.Form):
    file = UploadField(
        help_text="CSV or Excel, with the columns auction date, delivery start, delivery end, tranches and price. "
        "Supplier and tranche percent are optional."
    )
    tranche_percent = _percent_field(help_text="For a table without that column.")


class ConfirmUploadForm(forms.Form):
    rows = forms.CharField(widget=forms.HiddenInput)
    reason = _reason_field()


class LinkForm(forms.Form):
    company = forms.ModelChoiceField(Company.objects.none(), label="Account", required=False, empty_label="None")

    def __init__(self, data: Any, *, companies: Sequence[Company], **options: Any) -> None:
        super().__init__(data, **options)
        field = self.fields["company"]
        field.queryset = Company.objects.filter(pk__in=[each.pk for each in companies]).order_by("name")  # type: ignore[attr-defined]


class DebarForm(forms.Form):
    last_day = DayField(required=False, help_text="Without one, it lasts until you lift it.")
    reason = TextField(rows=3, max_length=1000, help_text="The company and the commission read it.")


class NextAuctionForm(forms.Form):
    """`rulebooks` gives each choice's label and text by its key, and `plans` the planned products by ISO date."""

    name = LineField(label="Name of the auction", help_text="Bidders and the public see it.")
    auction_on = DayField(label="Date of the auction", help_text="The whole calendar is counted back from it.")
    planned = forms.ChoiceField(label="Products", required=False)
    rulebook = forms.ChoiceField()
    signed_name = LineField(label="Your full name, to sign the undertaking")

    def __init__(
        self,
        data: Any,
        *,
        rulebooks: Mapping[str, tuple[str, str]],
        plans: Mapping[str, list[PlannedProduct]],
        **options: Any,
    ) -> None:
        super().__init__(data, **options)
        self.rulebooks, self.plans = rulebooks, plans
        self.fields["rulebook"].choices = [(key, label) for key, (label, _) in rulebooks.items()]  # type: ignore[attr-defined]
        self.fields["planned"].choices = [  # type: ignore[attr-defined]
            *(
                (key, f"{counted(len(lines), 'product')} planned for {day(lines[0].auction_on)}")
                for key, lines in plans.items()
            ),
            ("", "As in the last auction, or in the rulebook"),
        ]
        if not (plans or (data and data.get("planned"))):
            del self.fields["planned"]

    def arguments(self) -> dict[str, Any]:
        values = dict(self.cleaned_data)
        values["rulebook_text"] = self.rulebooks[values.pop("rulebook")][1]
        return values | {"planned": self.plans.get(values.get("planned", ""), [])}
