"""The form field for each kind of key, and the value that it gives back. The schema does the checking."""

import re
from decimal import Decimal
from typing import Any, cast

import tomlkit
from django import forms
from tomlkit.items import Item

from accounts.forms import LineField
from auction.rulebook import RulebookError
from auction.rulebook.layout import Key, Kind
from auction.rulebook.problems import parse
from backbone.forms import AmountField, DayField, MinutesField, WholeField

CHOICE_NAMES = {"sp": "S&P", "moodys": "Moody’s"}


class WholesField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        return [WholeField().clean(each) for each in re.split(r"[\s,;]+", value or "") if each]


class TomlField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        try:
            return parse(f"value = {value}")["value"] if (value or "").strip() else None
        except RulebookError as error:
            raise forms.ValidationError(error.problems[0].message) from error


def field_for(key: Key, value: Any, **options: Any) -> forms.Field:
    options |= {"required": False, "initial": _initial(key, value)}
    choices = [(str(each), CHOICE_NAMES.get(each) or str(each).replace("_", " ").capitalize()) for each in key.choices]
    match key.kind:
        case Kind.TEXT:
            is_long = key.name == "text" or len(str(value)) > 100
            return LineField(max_length=2000, widget=forms.Textarea({"rows": 2}) if is_long else None, **options)
        case Kind.WHOLE if key.name.endswith("seconds"):
            return MinutesField(**options)
        case Kind.WHOLE:
            return WholeField(min_value=-(10**12), max_value=10**12, **options)
        case Kind.NUMBER:
            return AmountField(places=None, min_value=-(10**12), **options)
        case Kind.SWITCH:
            return forms.BooleanField(**options)
        case Kind.DAY:
            return DayField(**options)
        case Kind.TIME:
            return forms.TimeField(widget=forms.TimeInput({"type": "time"}), **options)
        case Kind.CHOICE:
            return forms.ChoiceField(choices=[("", "–"), *choices], **options)
        case Kind.CHOICES:
            return forms.MultipleChoiceField(choices=choices, widget=forms.CheckboxSelectMultiple, **options)
        case Kind.WHOLES:
            return WholesField(**options)
        case _:
            return TomlField(**options)


def _initial(key: Key, value: Any) -> Any:
    if value is None:
        return None
    if key.kind is Kind.WHOLES:
        return ", ".join(map(str, value))
    if key.kind is Kind.CHOICES:
        return list(map(str, value))
    if key.kind in (Kind.OTHER, Kind.TABLE, Kind.ROWS):
        holder = tomlkit.inline_table()
        holder["value"] = _plain(value)
        return cast(Item, holder.item("value")).as_string()
    return f"{value:f}" if isinstance(value, Decimal) else value


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return tomlkit.value(f"{value:f}") if isinstance(value, Decimal) else value


def is_changed(field: forms.Field, cleaned: Any) -> bool:
    try:
        before = field.to_python(field.initial)
    except forms.ValidationError:
        return True
    return set(before or ()) != set(cleaned) if isinstance(field, forms.MultipleChoiceField) else before != cleaned


def value_of(key: Key, field: forms.Field, cleaned: Any) -> Any:
    """As the file holds it. None leaves the key out."""
    by_text = {str(each): each for each in key.choices}
    if key.kind is Kind.CHOICES:
        return [by_text[each] for each in _in_order(cleaned, field.initial or [], list(by_text))]
    if key.kind is Kind.CHOICE:
        return by_text.get(cleaned)
    return None if cleaned == "" else cleaned


def _in_order(chosen: list[str], before: list[str], usual: list[str]) -> list[str]:
    """The order can matter. What stays keeps its own, and what is new takes its usual place."""
    order = [each for each in before if each in chosen]
    for new in (each for each in usual if each in chosen and each not in before):
        later = [index for index, each in enumerate(order) if usual.index(each) > usual.index(new)]
        order.insert(later[0] if later else len(order), new)
    return order
