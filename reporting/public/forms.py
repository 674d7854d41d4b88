"""Each of the manager's forms has its service's keywords as its field names."""

from datetime import date, datetime
from typing import Any

from django import forms

from backbone.errors import DomainError
from backbone.files import PaperField, UploadField
from backbone.forms import MomentField
from backbone.widgets import DayOrMomentInput
from documents.cells import clean_text
from documents.tables.dates import parse_date
from reporting.public.models import Dataset


class LineField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_length": 200, **options})

    def to_python(self, value: Any) -> str:
        return clean_text(" ".join(str(value or "").split()))


class ProseField(forms.CharField):
    def __init__(self, *, rows: int, max_length: int, **options: Any) -> None:
        super().__init__(max_length=max_length, widget=forms.Textarea({"rows": rows}), **options)

    def to_python(self, value: Any) -> str:
        return clean_text(str(value or "")).strip()


class WhenField(MomentField):
    """A whole day, or a time on it."""

    widget = DayOrMomentInput()

    def clean(self, value: Any) -> date | datetime:
        text = str(value or "").strip()
        if not text or ":" in text or len(text) > 40:
            return super().clean(text)
        try:
            return parse_date(text, "mdy")
        except ValueError as error:
            raise forms.ValidationError(f"{error} Add a time like 09:30 if it has one.") from error


class PostingForm(forms.Form):
    """Offers to let a name through only once a name has been refused."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if "allow_names" in self.data:
            self._offer_override()

    def refuse(self, error: DomainError) -> None:
        self.add_error(error.field if error.field in self.fields else None, error.sentence)
        if error.rule == "confidential-name":
            self._offer_override()

    def _offer_override(self) -> None:
        label = "The names in this give nothing away: publish it as it is"
        self.fields["allow_names"] = forms.BooleanField(label=label, required=False)


class AnnouncementForm(PostingForm):
    title = LineField()
    body = ProseField(label="Text", rows=6, max_length=10_000)


class DateForm(PostingForm):
    title = LineField(label="Event")
    when = WhenField(help_text="Leave the time empty for a whole day.")
    details = ProseField(label="Details (optional)", rows=2, max_length=1000, required=False)
    notify = forms.BooleanField(label="Tell subscribers and suppliers", required=False, initial=True)


class DocumentForm(PostingForm):
    title = LineField(help_text="A title that is already listed gets a new version.")
    file = PaperField(help_text="PDF, Word, Excel or an image, up to 50 MB. It is published exactly as it is.")
    note = ProseField(label="What it is, or what changed (optional)", rows=2, max_length=1000, required=False)


class AnswerForm(PostingForm):
    question = ProseField(
        label="The question as published",
        rows=4,
        max_length=4000,
        help_text="Take out whatever shows who asked, such as a name, a plant or a credit rating.",
    )
    answer = ProseField(rows=6, max_length=10_000)


class TableForm(PostingForm):
    title = LineField(help_text="A title that is already published is replaced, once you publish this.")
    kind = forms.ChoiceField(
        label="It holds", choices=Dataset.Kind.choices, initial=Dataset.Kind.AUCTION_LOAD, widget=forms.RadioSelect
    )
    file = UploadField(help_text="CSV or xlsx, up to 40 MB.")
    date_order = forms.TypedChoiceField(
        label="Dates like 01/02/2027",
        choices=[("", "Tell from the file"), ("mdy", "Month first"), ("dmy", "Day first")],
        empty_value=None,
        required=False,
    )
    description = ProseField(label="Description (optional)", rows=2, max_length=2000, required=False)


class QuestionForm(forms.Form):
    text = ProseField(label="Your question", rows=5, max_length=4000)
    email = forms.EmailField(
        label="Your email (optional)", max_length=254, required=False, help_text="We write when the answer is posted."
    )


class SubscribeForm(forms.Form):
    email = forms.EmailField(label="Your email", max_length=254, widget=forms.EmailInput({"autocomplete": "email"}))
