"""Form fields that read what people type, and helpers for calling a service from a form."""

import re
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
from backbone.formatting import span
from backbone.widgets import DayInput, HiddenMinutesInput, MinutesInput, MomentInput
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


def _limits_in_words(field: forms.IntegerField) -> None:
    for code, limit, side in (("min_value", field.min_value, "more"), ("max_value", field.max_value, "less")):
        if limit is not None:
            field.error_messages[code] = f"Give {limit:,} or {side}.".replace("-", "−")


class WholeField(forms.IntegerField):
    widget = forms.TextInput(attrs={"inputmode": "numeric", "class": "figure", "autocomplete": "off"})

    def __init__(self, *, min_value: int = 0, max_value: int = 1_000_000, **options: Any) -> None:
        super().__init__(min_value=min_value, max_value=max_value, **options)
        _limits_in_words(self)

    def to_python(self, value: Any) -> int | None:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_whole(str(value))
        except NumberError as error:
            raise forms.ValidationError(str(error)) from error


class AmountField(forms.DecimalField):
    """Money or another amount, to at most `places` decimals."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "figure", "autocomplete": "off"})

    def __init__(self, *, places: int | None = 2, **options: Any) -> None:
        self.places = places
        super().__init__(**{"min_value": Decimal(0), "max_value": Decimal(10**12), **options})
        _limits_in_words(self)

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_decimal(str(value), places=self.places)
        except NumberError as error:
            raise forms.ValidationError(str(error)) from error


class MeasureField(AmountField):
    """An amount that may be typed with its unit after it."""

    def __init__(self, unit: str, **options: Any) -> None:
        self.unit = unit
        super().__init__(**options)

    def to_python(self, value: Any) -> Any:
        typed = "" if value is None else str(value)
        return super().to_python(re.sub(rf"(?i)(?<=\d)\s*{self.unit}\s*$", "", typed))


class PercentField(MeasureField):
    def __init__(self, **options: Any) -> None:
        super().__init__("%", **{"places": 4, "max_value": Decimal(100), **options})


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
    widget = DayInput()

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(f"This is in the year {value.year}. Give all four digits, as in 2027.")


class MomentField(forms.Field):
    """A time in the auction's zone, as `2027-01-12 09:30`. In the hour that happens twice it asks which."""

    widget = MomentInput(attrs={"autocomplete": "off"})
    FORMATS = ("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S", "%m/%d/%Y %H:%M", "%m/%d/%Y %I:%M %p")

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, datetime):
            return value
        local = timezone.localtime(value)
        is_twice = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
        return f"{local:%Y-%m-%d %H:%M %Z}" if is_twice else f"{local:%Y-%m-%d %H:%M}"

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
            self.widget.asks_for_zone = True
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


class MinutesField(forms.Field):
    """A length that is typed in minutes, as `1.5`, or as `20 seconds`. Its value is in seconds."""

    widget = MinutesInput(attrs={"inputmode": "decimal", "class": "figure", "autocomplete": "off"})
    hidden_widget = HiddenMinutesInput

    def __init__(self, *, most_seconds: int = 86_400, **options: Any) -> None:
        self.most_seconds = most_seconds
        super().__init__(**options)

    def to_python(self, value: Any) -> int | None:
        if isinstance(value, int):
            return value
        text = str(value or "").strip().lower()
        if not text:
            return None
        in_seconds = re.fullmatch(r"(.+?)s(?:ec(?:ond)?s?)?", text) if "m" not in text else None
        try:
            number = parse_decimal(in_seconds[1] if in_seconds else re.sub(r"m(in(ute)?s?)?$", "", text), places=None)
        except NumberError as error:
            raise forms.ValidationError("Give a number of minutes, such as 10 or 1.5.") from error
        seconds = number if in_seconds else number * 60
        if not 0 <= seconds <= self.most_seconds:
            raise forms.ValidationError(f"Give a length from 0 to {span(self.most_seconds)}.")
        if seconds != int(seconds):
            raise forms.ValidationError("This is not a whole number of seconds. You can also type “20 seconds”.")
        return int(seconds)


class ReasonForm(forms.Form):
    reason = TextField(rows=2, max_length=1000, help_text="It goes on the record.")


def posted(request: HttpRequest) -> QueryDict | None:
    """A form's data. Unlike `request.POST or None`, it binds the form even when nothing at all was filled in."""
    return request.POST if request.method == "POST" else None
