"""Pickers for dates and times, and a length in minutes. Each still takes what its field took as plain text."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils import timezone

from backbone.formatting import counted

PICKED = re.compile(r"(?P<day>\d{4}-\d\d-\d\d)(?:[ T](?P<time>\d\d:\d\d))?")


class DayInput(forms.DateInput):
    input_type = "date"
    template_name = "forms/picker.html"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class MomentInput(forms.TextInput):
    """A picker, or plain text for what a picker would drop, such as the EST that settles an hour that happens twice."""

    template_name = "forms/picker.html"
    names_zone = True
    asks_for_zone = False

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        widget = context["widget"]
        text = widget["value"] or ""
        parts = PICKED.fullmatch(text)
        if not self.asks_for_zone and (parts or not text):
            widget |= self.picker(parts["day"], parts["time"] or "") if parts else self.picker("", "")
        elif parts:
            widget["value"] = text.replace("T", " ")
        widget["zone"] = timezone.get_current_timezone_name() if self.names_zone else ""
        return context

    def picker(self, day: str, time: str) -> dict[str, Any]:
        if day and not time:
            return {}
        return {"type": "datetime-local", "value": f"{day}T{time}" if day else None}


class DayOrMomentInput(MomentInput):
    """A day, and beside it a time that may stay empty."""

    def picker(self, day: str, time: str) -> dict[str, Any]:
        return {"type": "date", "value": day or None, "has_time": True, "time": time}

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> str:
        day, time = data.get(name, ""), data.get(f"{name}_time", "")
        return f"{day} {time}" if day and time and ":" not in day else day


class MinutesInput(forms.TextInput):
    """Sends a field named `…seconds` as `…minutes`. A post under the field's own name is still in seconds."""

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        return super().get_context(_in_minutes(name), value, attrs)

    def format_value(self, value: Any) -> str | None:
        if not isinstance(value, int):
            return super().format_value(value)
        return f"{value / 60:g}" if value % 15 == 0 else counted(value, "second")

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> str | None:
        if name in data:
            return f"{data[name]} seconds" if str(data[name]).strip() else ""
        return data.get(_in_minutes(name))


class HiddenMinutesInput(MinutesInput, forms.HiddenInput):
    input_type = "hidden"


def _in_minutes(name: str) -> str:
    return name.removesuffix("seconds") + "minutes"
