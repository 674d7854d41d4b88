"""The choices on a preview. Each field starts at what the reader used, and only a changed one becomes a choice."""

from copy import deepcopy
from typing import Any

from django import forms
from django.http import QueryDict

from auction.uploads.models import Upload
from documents.tables.choices import FIELDS, squash
from documents.tables.examining import HOURLY_LOAD, OFFERS

FROM_THE_FILE = ("", "Tell from the file")
COLUMNS = {
    "mw": "Column of MW",
    "datetime": "Column of dates",
    "hour": "Column of hours",
    "month": "Column of months",
    "on-peak price": "Column of on-peak prices",
    "off-peak price": "Column of off-peak prices",
    "resource": "Column of resources",
    "price": "Column of prices",
}
ZONES = {
    "America/New_York": "Eastern, with daylight time",
    "UTC": "UTC",
    "EST": "EST all year",
    "America/Chicago": "Central, with daylight time",
    "America/Denver": "Mountain, with daylight time",
    "America/Los_Angeles": "Pacific, with daylight time",
}
EDGES = {"ending": "The end of its hour", "beginning": "The beginning of its hour"}
UNITS = {"MW": "MW", "kW": "kW, converted to MW"}
DATE_ORDERS = {"mdy": "January 2", "dmy": "February 1"}
HOURS_25 = {"repeat": "The repeat of hour 2", "last": "The day's last hour"}
SUM, ONLY = "sum", "only:"
MOST_FILTERS = 8


class ChoicesForm(forms.Form):
    def __init__(self, data: QueryDict | None, upload: Upload) -> None:
        super().__init__(data)
        self.upload, outcome = upload, upload.outcome
        tried = outcome.get("used", {})
        # A refusal may ask for the very value that the reader assumed, so choosing it must count as a change.
        assumed = {"sheet": tried.get("sheet")} if upload.state == Upload.State.REFUSED else tried
        used = assumed | upload.choices
        columns = assumed.get("columns", {}) | upload.choices.get("columns", {})
        self._columns: dict[str, str] = {}
        self._filters: dict[str, str] = {}
        if sheets := outcome.get("sheets"):
            self._add("sheet", "Sheet", {name: name for name in sheets}, used.get("sheet"))
        titles = {title: title for title in outcome.get("titles", []) if title}
        if not titles:
            return
        for name in FIELDS[upload.kind]:
            is_idle = tried.get("columns") and name not in tried["columns"] | columns
            if not is_idle:
                self._columns[f"column_{squash(name)}"] = name
                self._add(f"column_{squash(name)}", COLUMNS[name], titles, columns.get(name))
        self._add_filters()
        if upload.kind == HOURLY_LOAD:
            own = upload.options["zone"]
            self._add("zone", "Zone of the times", {own: own} | ZONES, used.get("zone"))
            self._add("edge", "Each time is", EDGES, used.get("edge"))
        if upload.kind in (HOURLY_LOAD, OFFERS):
            self._add("unit", "Unit", UNITS, used.get("unit"))
        if upload.kind != OFFERS:
            self._add("date_order", "01/02/2027 means", DATE_ORDERS, used.get("date_order"))
        if "hour_25" in used or any("--hour-25" in each.get("option", "") for each in outcome.get("problems", [])):
            self._add("hour_25", "Hour 25 is", HOURS_25, used.get("hour_25"))

    def _add(
        self, name: str, label: str, options: dict[str, str], now: str | None, empty: tuple[str, str] = FROM_THE_FILE
    ) -> None:
        initial = now if now in options else ""
        self.fields[name] = forms.ChoiceField(
            label=label, choices=[empty, *options.items()], initial=initial, required=False
        )

    def _add_filters(self) -> None:
        where, summed = self.upload.choices.get("where", {}), self.upload.choices.get("sum", [])
        labels = {title: where.get(title, []) for title in [*where, *summed]} | self.upload.outcome.get("labels", {})
        # In the header's order, which a JSON column does not keep.
        for title in [title for title in self.upload.outcome["titles"] if title in labels][:MOST_FILTERS]:
            name = f"rows_{self.upload.outcome['titles'].index(title)}"
            self._filters[name] = title
            options = {SUM: "Add them up"} if self.upload.kind == HOURLY_LOAD else {}
            options |= {f"{ONLY}{value}": f"Only {value}" for value in [*labels[title], *where.get(title, [])]}
            now = SUM if title in summed else f"{ONLY}{where[title][0]}" if title in where else None
            self._add(name, f"Rows by {title}", options, now, empty=("", "All rows"))

    def chosen(self) -> dict[str, Any]:
        """The upload's choices, with the changes."""
        choices = {"columns": {}, "where": {}, "sum": []} | deepcopy(self.upload.choices)
        if "sheet" in self.changes and self.upload.outcome.get("used", {}).get("sheet"):
            return {"sheet": self.cleaned_data["sheet"]} if self.cleaned_data["sheet"] else {}
        for name in self.changes:
            value = self.cleaned_data[name]
            if name in self._columns:
                choices["columns"][self._columns[name]] = value
            elif title := self._filters.get(name):
                choices["sum"] = [each for each in choices["sum"] if each != title] + [title] * (value == SUM)
                choices["where"][title] = [value.removeprefix(ONLY)] if value.startswith(ONLY) else []
            else:
                choices[name] = value
        for name in ("columns", "where"):
            choices[name] = {key: value for key, value in choices[name].items() if value}
        return {name: value for name, value in choices.items() if value}

    @property
    def changes(self) -> list[str]:
        """A field that was not sent at all has not been changed."""
        return [name for name in self.changed_data if name in self.data]
