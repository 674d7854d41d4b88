from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms

from applications import ratings
from applications.models import Instrument
from applications.questions import Item, Question
from applications.rules import Qualification
from backbone.files import PaperField
from backbone.forms import AmountField, DayField, TextField, WholeField

PAPER_HELP = "A PDF, a scan, or a Word or Excel file, of up to 50 MB."


class LinesField(TextField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_length": 2000, **options})


class RatingField(forms.CharField):
    def __init__(self, agency: ratings.Agency, **options: Any) -> None:
        self.agency = agency
        super().__init__(**options)

    def to_python(self, value: Any) -> str:
        try:
            rating = ratings.parse(value)
        except ratings.RatingError as error:
            raise forms.ValidationError(str(error)) from error
        return rating.spelled(self.agency) if rating else ""


class ItemForm(forms.Form):
    """One item of a draft. Nothing is required until the form is signed."""

    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, item: Item, saved: Mapping[str, Any], revision: int, *data: Any) -> None:
        super().__init__(*data)
        self.initial = {"revision": revision}
        self.item, self.saved = item, saved
        for question in item.questions:
            self.fields[self.name_of(question)] = _field(question)
            if question.kind != "paper":
                self.initial[self.name_of(question)] = saved.get(question.key)

    @staticmethod
    def name_of(question: Question) -> str:
        return f"q-{question.key}"

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "question": each,
                "field": self[self.name_of(each)],
                "paper": self.saved.get(each.key) if each.kind == "paper" else None,
            }
            for each in self.item.questions
        ]

    def readable_answers(self) -> dict[str, Any]:
        """Every answer that could be read, even if another could not. A paper stays unless a new one comes."""
        self.is_valid()
        answers = {}
        for question in self.item.questions:
            name = self.name_of(question)
            if name in self.cleaned_data and (question.kind != "paper" or self.cleaned_data[name]):
                answer = self.cleaned_data[name]
                answers[question.key] = str(answer) if isinstance(answer, Decimal) else answer
        return answers


def _field(question: Question) -> forms.Field:
    label = (
        question.label
        if question.required or question.instead_of or question.kind == "rating"
        else f"{question.label} (optional)"
    )
    options: dict[str, Any] = {"label": label, "required": False, "help_text": question.help}
    match question.kind:
        case "lines":
            return LinesField(**options)
        case "email":
            return forms.EmailField(max_length=254, **options)
        case "choice":
            return forms.ChoiceField(choices=question.choices, widget=forms.RadioSelect, **options)
        case "rating":
            return RatingField(next(agency for agency in ratings.AGENCIES if agency == question.key), **options)
        case "amount":
            return AmountField(min_value=Decimal(-(10**12)), **options)
        case "whole":
            return WholeField(**options)
        case "paper":
            return PaperField(**options | {"help_text": PAPER_HELP})
        case "certify":
            return forms.BooleanField(**options)
    return forms.CharField(max_length=200, **options)


class SignatureForm(forms.Form):
    signed_name = forms.CharField(label="Your full name", max_length=200, help_text="Typing it is your signature.")


class ContactsForm(SignatureForm):
    def __init__(self, item: Item, *data: Any, **options: Any) -> None:
        super().__init__(*data, **options)
        self.fields = {question.key: _field(question) for question in item.questions} | self.fields
        for question in item.questions:
            self.fields[question.key].required = question.required


class SubmitForm(SignatureForm):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    confirms_carried = forms.BooleanField(
        label="The answers and papers carried over are still true and current.", required=False
    )
    note = LinesField(label="Note to the reviewer (optional)", required=False)
    field_order = ["confirms_carried", "note", "signed_name"]


class InstrumentForm(forms.Form):
    kind = forms.ChoiceField()
    amount = AmountField(label="Amount ($)", required=False)
    issuer = forms.CharField(max_length=200, help_text="The issuing or sending bank, or the guarantor.")
    reference = forms.CharField(label="Its number, or the wire's reference (optional)", max_length=100, required=False)
    expires_on = DayField(label="Expiry", required=False, help_text="Cash has none.")
    paper = PaperField(label="Copy of the signed letter", required=False, help_text=PAPER_HELP)

    def __init__(self, rules: Qualification, *data: Any) -> None:
        super().__init__(*data)
        kinds = (*rules.security.kinds, *rules.security.additional)
        self.fields["kind"] = forms.ChoiceField(choices=[(kind, Instrument.Kind(kind).label) for kind in kinds])
        if least := rules.security.bank_rating:
            wanted = f"For a letter of credit: at least {least} from S&P, or {least.spelled('moodys')} from Moody's."
            self.fields["issuer_rating"] = RatingField(
                "sp", label="The bank's rating", required=False, help_text=wanted
            )
        if days := rules.security.letter_days:
            wanted = f"A letter of credit runs at least {days} days from this day."
            self.fields["issued_on"] = DayField(label="Day of issue", required=False, help_text=wanted)
        self.order_fields(["kind", "amount", "issuer", "issuer_rating", "reference", "issued_on"])

    def clean(self) -> None:
        if self.cleaned_data.get("kind") == Instrument.Kind.LETTER_OF_CREDIT:
            for name in ("issuer_rating", "issued_on"):
                if name in self.cleaned_data and not self.cleaned_data[name]:
                    self.add_error(name, "A letter of credit needs this.")


class ProposalForm(forms.Form):
    text = LinesField(label="The change", help_text="Name the instrument and the clause. Leave out your own name.")
    paper = PaperField(label="Redlined form (optional)", required=False, help_text=PAPER_HELP)
