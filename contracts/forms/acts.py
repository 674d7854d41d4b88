"""One form for each thing that a person does under an agreement."""

from collections.abc import Iterable
from datetime import date, datetime, tzinfo
from decimal import Decimal
from typing import Any

from django import forms

from accounts.models import Company
from applications.models import Instrument
from backbone.files import PaperField
from backbone.formatting import counted, day
from backbone.forms import PercentField, WholeField
from clearing.model import CENT
from contracts.arithmetic.billing import hour_name
from contracts.arithmetic.periods import Period
from contracts.forms.fields import ContractDay, MoneyField, PriceField, RatingField, prose, radio
from contracts.models import DefaultNotice, Posting, Purpose, Release, Side
from contracts.rules import EventOfDefault


class SignForm(forms.Form):
    name = forms.CharField(label="Signed by", max_length=200)
    title = forms.CharField(label="Title", max_length=200)
    paper = PaperField(label="Signed paper", help_text="A PDF or a scan. The other side can download it.")

    def __init__(self, *args: Any, offers_carry_over: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        if offers_carry_over:
            self.fields["carry_cash_over"] = forms.BooleanField(
                label="Leave our pre-bid cash with the utility as collateral",
                required=False,
                help_text="Otherwise it is returned.",
            )


class DefaultForm(forms.Form):
    terminated_on = ContractDay(
        label="Termination day", help_text="The first day on which it is no longer bound to supply."
    )
    stopped_on = ContractDay(
        label="First day without delivery",
        required=False,
        help_text="If that is earlier. The supplier is not paid from this day on.",
    )
    grounds = prose("Grounds", help_text="They go to the other side and on the record.")


class TerminationForm(DefaultForm):
    """The supplier's, after a default by the utility."""

    stopped_on = None  # type: ignore[assignment]


class NoticeForm(forms.Form):
    grounds = prose("What happened", help_text="It goes to the other side and on the record.")

    def __init__(self, *args: Any, events: list[EventOfDefault], **options: Any) -> None:
        super().__init__(*args, **options)
        if events:
            self.fields["event"] = radio("Event", [(each.code, f"{each.name} ({_cure(each)})") for each in events])
        else:
            self.fields["event"] = forms.CharField(max_length=200, help_text="As the signed agreement names it.")
            self.fields["cure_days"] = WholeField(
                label="Business days to cure it", max_value=1000, help_text="Enter 0 if the agreement gives none."
            )
        if any(each.from_failure for each in events):
            self.fields["failed_on"] = ContractDay(
                label="Day of the failure", required=False, help_text="If the cure period runs from it."
            )
        self.order_fields(["event", "cure_days"])


def _cure(event: EventOfDefault) -> str:
    since = " from the failure" * event.from_failure
    return f"{counted(event.cure_days, 'business day')}{since} to cure" if event.cure_days else "no cure period"


class CloseNoticeForm(forms.Form):
    outcome = radio("Outcome", DefaultNotice.Outcome.choices)
    reason = prose("Reason", help_text="It goes to the other side and on the record.")


class ReversalForm(forms.Form):
    reason = prose("Reason", help_text="Both sides see it on the statement of account.")


class ClaimsForm(forms.Form):
    other_damages = MoneyField(
        label="Other damages ($)", initial=0, help_text="Charges for emergency energy, transmission and congestion."
    )
    costs = MoneyField(label="Costs ($)", initial=0, help_text="Legal, broker's and market fees of the termination.")
    basis = prose("What those were for", required=False, help_text="It goes on the notice.")

    def __init__(self, *args: Any, missed: Period | None, **options: Any) -> None:
        super().__init__(*args, **options)
        if missed:
            self.fields["replacement_price"] = PriceField(
                label="Price of replacement energy ($/MWh)",
                help_text=f"Your average per MWh from {day(missed.first)} to {day(missed.last)}.",
            )
            self.order_fields(["replacement_price"])


class AssessmentForm(forms.Form):
    GUARANTY = "With a guarantor only. Enter 0 if none was delivered, and leave it empty if it is unlimited."

    guarantor = forms.CharField(
        max_length=200, required=False, help_text="If there is one, give its ratings and net worth below."
    )
    sp = RatingField("sp")
    moodys = RatingField("moodys")
    fitch = RatingField("fitch")
    net_worth = MoneyField(label="Tangible net worth ($)", min_value=Decimal(-(10**12)))
    threshold_guaranty = MoneyField(label="Guaranty for the threshold ($)", required=False, help_text=GUARANTY)
    limit_guaranty = MoneyField(label="Guaranty for the credit limit ($)", required=False, help_text=GUARANTY)

    def __init__(self, *args: Any, companies: Iterable[Any], **options: Any) -> None:
        super().__init__(*args, **options)
        if others := Company.objects.filter(pk__in=list(companies)).order_by("name"):
            self.fields["affiliates"] = forms.ModelMultipleChoiceField(
                others, required=False, label="Affiliates that share its credit", widget=forms.CheckboxSelectMultiple
            )


class PostingForm(forms.Form):
    purpose = radio("Posted for", Purpose.choices)
    form = radio("Form", Posting.Form.choices)
    amount = MoneyField(label="Amount ($)", min_value=CENT)
    reference = forms.CharField(max_length=200, help_text="The wire's number, or the bank and the letter's number.")
    received_on = ContractDay(label="Received on")
    expires_on = ContractDay(label="Expires on", required=False, help_text="For a letter of credit.")
    paper = PaperField(label="Copy", required=False)


class RenewForm(forms.Form):
    expires_on = ContractDay(label="Expires on")


class ReleaseForm(forms.Form):
    amount = MoneyField(label="Amount ($)", min_value=CENT)
    seen_balance = forms.DecimalField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, kinds: list[Release.Kind], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["kind"] = radio("What happened", [(each.value, each.label) for each in kinds])
        self.order_fields(["kind"])


class DemandForm(forms.Form):
    extend_to = ContractDay(label="New due day", required=False, help_text="Leave it empty to withdraw the demand.")
    reason = prose("Reason")


class LineForm(forms.Form):
    description = forms.CharField(max_length=120)
    owed_to = radio("Owed to", Side.choices)
    amount = MoneyField(label="Amount ($)", min_value=CENT)
    basis = prose("How it was worked out")

    def __init__(self, *args: Any, known_by: date | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        if known_by:
            self.fields["known_on"] = ContractDay(
                label="It became known on", help_text=f"The time for errors to come to light ended on {day(known_by)}."
            )


class PaymentForm(forms.Form):
    amount = MoneyField(label="Amount ($)", min_value=CENT)
    paid_on = ContractDay(label="Paid on")
    reference = forms.CharField(max_length=200, help_text="The transfer's number.")


class DisputeForm(forms.Form):
    amount = MoneyField(label="Amount claimed ($)", min_value=CENT)
    grounds = prose("Grounds")
    paper = PaperField(label="Supporting paper", required=False)


class ResolutionForm(forms.Form):
    upheld = MoneyField(label="Amount upheld ($)", help_text="Enter 0 if the claim failed.")
    resolution = prose("What was agreed or ruled")


class RealTimeForm(forms.Form):
    """A price for each corrected hour."""

    def __init__(self, *args: Any, hours: Iterable[datetime], zone: tzinfo, **options: Any) -> None:
        super().__init__(*args, **options)
        self.hours = {f"at{hour:%Y%m%d%H}": hour for hour in sorted(hours)}
        for name, hour in self.hours.items():
            self.fields[name] = PriceField(label=f"{hour_name(hour, zone)} ($/MWh)")

    @property
    def prices(self) -> dict[datetime, Decimal]:
        return {hour: self.cleaned_data[name] for name, hour in self.hours.items()}


class SettlementForm(forms.Form):
    percent = PercentField(
        label="Average Federal Funds rate while it was held (% a year)",
        required=False,
        help_text="Unless it is forfeited.",
    )
    reason = prose("Reason", required=False, help_text="Needed for a forfeit. It goes to the bidder and on the record.")

    def __init__(self, *args: Any, outcomes: list[Instrument.Status], earns_interest: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["outcome"] = radio("Outcome", [(each.value, each.label) for each in outcomes])
        self.order_fields(["outcome"])
        if not earns_interest:
            del self.fields["percent"]


class PassForm(forms.Form):
    step = forms.CharField(widget=forms.HiddenInput)
    reason = prose("Reason", help_text="It goes on the record.")


class MarketForm(forms.Form):
    note = prose("Note", required=False, help_text="For example, who sells it and at what price.")


class AnswerForm(forms.Form):
    tranches = WholeField(label="Tranches that you take", help_text="Enter 0 to decline.")
