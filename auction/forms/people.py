from typing import Any

from django import forms
from django.db.models import Min

from accounts.forms import InviteForm, LineField
from accounts.models import Company
from auction.access import OFFICIALS, Viewer
from auction.forms.rulebooks import NameForm
from auction.models import Appointment, Auction, Role, Seat
from backbone.forms import WholeField

MAY_DECIDE = "May accept or reject the result for the commission"


class EligibilityForm(forms.Form):
    """Asks for eligibility only where there is such a thing."""

    def __init__(self, data: Any, *, auction: Auction, **options: Any) -> None:
        super().__init__(data, **options)
        if auction.commodity.has_eligibility:
            total = sum(product.target for product in auction.products.all())
            self.fields["eligibility"] = WholeField(
                label="Initial eligibility, in tranches", max_value=total, help_text=f"At most the {total} on offer."
            )


class RatedSeatForm(EligibilityForm):
    def __init__(self, data: Any, *, auction: Auction, **options: Any) -> None:
        super().__init__(data, auction=auction, **options)
        # A program that does not send this field says nothing of the ratings, while an empty one means unrated.
        if "eligibility" in self.fields and not auction.is_trial and (data is None or "ratings" in data):
            self.fields["ratings"] = LineField(
                label="Credit ratings",
                required=False,
                max_length=60,
                help_text="Its own or its guarantor's, such as BB, B1. Leave it empty if there is none. They set any "
                "credit cap, unless it has signed others in an application.",
            )


class CompanyField(forms.ModelChoiceField):
    def label_from_instance(self, company: Any) -> str:
        return f"{company} ({company.contact})"  # Names are not unique.


class SeatForm(RatedSeatForm):
    def __init__(self, data: Any, *, auction: Auction) -> None:
        super().__init__(data, auction=auction)
        companies = Company.objects.annotate(contact=Min("people__email")).exclude(contact=None)
        self.fields["company"] = CompanyField(companies.exclude(seats__auction=auction).order_by("name"))
        self.order_fields(["company"])


class NewBidderForm(RatedSeatForm, InviteForm):
    company_name = LineField(label="Company’s legal name")
    field_order = ["company_name"]


class UtilitySeatsForm(forms.Form):
    def __init__(self, data: Any, *, auction: Auction) -> None:
        super().__init__(data)
        seats = auction.seats.select_related("company").order_by("company__name")
        self.fields["seats"] = forms.ModelMultipleChoiceField(
            seats,
            label="Bidders that are the utility itself",
            help_text="Check none if it does not bid.",
            required=False,
            initial=[seat.pk for seat in seats if seat.is_utility],
            widget=forms.CheckboxSelectMultiple,
        )

    def clean_seats(self) -> list[Seat]:
        return list(self.cleaned_data["seats"])


class TrialForm(EligibilityForm, NameForm):
    pass


class OfficialForm(InviteForm):
    role = forms.TypedChoiceField(
        choices=[(role.value, role.label) for role in OFFICIALS], coerce=Role, widget=forms.RadioSelect
    )
    may_decide = forms.BooleanField(label=MAY_DECIDE, required=False)


class PermissionsForm(forms.Form):
    def __init__(self, data: Any, *, viewer: Viewer, appointment: Appointment) -> None:
        super().__init__(data)
        if appointment.role == Role.COMMISSION:
            self.fields["may_decide"] = forms.BooleanField(
                label=MAY_DECIDE, required=False, initial=appointment.may_decide
            )
        if viewer.user.may_create_auctions and appointment.user != viewer.user:
            self.fields["may_create_auctions"] = forms.BooleanField(
                label="May create auctions of their own", required=False, initial=appointment.user.may_create_auctions
            )
