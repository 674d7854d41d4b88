"""Form fields that read what people type, and helpers for calling a service from a form."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from dateutil import tz
from django import forms
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, QueryDict
from django.utils import timezone

from backbone.errors import DomainError
from documents.numbers import NumberError, parse_decimal, parse_whole

YEARS = range(1971, 2200)


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


@contextmanager
def refusals_on(form: forms.BaseForm) -> Iterator[None]:
    """Put a service's refusal beside its field, and carry on after the block with what was typed."""
    try:
        yield
    except DomainError as error:
        form.add_error(error.field if error.field in form.fields else None, error.sentence)


class WholeField(forms.IntegerField):
    widget = forms.TextInput(attrs={"inputmode": "numeric", "class": "figure", "autocomplete": "off"})

    def __init__(self, *, min_value: int = 0, max_value: int = 1_000_000, **options: Any) -> None:
        super().__init__(min_value=min_value, max_value=max_value, **options)

    def to_python(self, value: Any) -> int | None:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_whole(str(value))
        except NumberError as error:
            raise forms.ValidationError(str(error)) from error


class AmountField(forms.DecimalField):
    """Money, MW or a percentage, to at most `places` decimals."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "figure", "autocomplete": "off"})

    def __init__(self, *, places: int | None = 2, **options: Any) -> None:
        self.places = places
        super().__init__(**{"min_value": Decimal(0), "max_value": Decimal(10**12), **options})

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_decimal(str(value), places=self.places)
        except NumberError as error:
            raise forms.ValidationError(str(error)) from error


class PriceField(AmountField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": Decimal("0.01"), "max_value": Decimal("99999.99"), **options})


class TextField(forms.CharField):
    """Several lines. A browser counts a line break as one character, and sends it as two."""

    def __init__(self, *, rows: int = 3, **options: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": rows}), **options)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class DayField(forms.DateField):
    widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(f"This is in the year {value.year}. Give all four digits, as in 2027.")


class MomentField(forms.Field):
    """A time in the auction's zone, as `2027-01-12 09:30`. In the hour that happens twice it asks which."""

    widget = forms.TextInput(attrs={"placeholder": "YYYY-MM-DD HH:MM", "autocomplete": "off"})
    FORMATS = ("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S", "%m/%d/%Y %H:%M", "%m/%d/%Y %I:%M %p")

    def prepare_value(self, value: Any) -> Any:
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M %Z}" if isinstance(value, datetime) else value

    def to_python(self, value: Any) -> datetime | None:
        words = str(value or "").upper().split()
        if not words:
            return None
        named = words.pop() if words[-1].isalpha() and words[-1] not in ("AM", "PM") else None
        zone = timezone.get_current_timezone()
        local = self._read(" ".join(words)).replace(tzinfo=zone)
        if not tz.datetime_exists(local):
            raise forms.ValidationError(f"There is no {local:%H:%M} on that day in {zone}: the clocks go forward.")
        readings = {local.replace(fold=fold).tzname(): local.replace(fold=fold) for fold in (1, 0)}
        if len(readings) > 1 and named not in readings:
            second, first = readings
            raise forms.ValidationError(
                f"{local:%H:%M} happens twice on that night, as the clocks go back. Which do you mean? "
                f"Add {first} for the first or {second} for the second."
            )
        if named and named not in readings:
            raise forms.ValidationError(f"On that day {zone} keeps {local.tzname()}, not {named}.")
        return readings[named or local.tzname()].astimezone(UTC)

    def _read(self, text: str) -> datetime:
        for pattern in self.FORMATS:
            try:
                moment = datetime.strptime(text, pattern)  # noqa: DTZ007
            except ValueError:
                continue
            if moment.year in YEARS:
                return moment
        raise forms.ValidationError("Give a date and a time, such as 2027-01-12 09:30.")


class ReasonForm(forms.Form):
    reason = TextField(rows=2, max_length=1000, help_text="It goes on the record.")


def posted(request: HttpRequest) -> QueryDict | None:
    """A form's data. Unlike `request.POST or None`, it binds the form even when nothing at all was filled in."""
    return request.POST if request.method == "POST" else None
