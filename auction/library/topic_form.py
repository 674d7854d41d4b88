"""The form for one topic of a rulebook, generated from the schema."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.forms.boundfield import BoundField

from auction import rulebook
from auction.library.fields import field_for, is_changed, value_of
from auction.library.forms import overwriting, renew_base
from auction.rulebook import comments
from auction.rulebook.base import KeyPath
from auction.rulebook.editing import Rows, edited, value_at
from auction.rulebook.labels import full_label, label
from auction.rulebook.layout import Key, Kind
from auction.rulebook.lines import key_lines
from auction.rulebook.problems import MISSING, dotted, parse
from backbone.forms import MinutesField, WholeField
from documents.record.chain import digest

SPARE_ROWS = 4
MOST_CHECKS = 8


@dataclass
class Row:
    title: str
    source: str
    cells: list[BoundField]
    control: BoundField  # Removes a row, or places a new one.


@dataclass
class RowList:
    title: str
    rows: list[Row]
    spares: list[Row]

    @property
    def is_adding(self) -> bool:
        return any(cell.data not in (None, "", True, False, []) for row in self.spares for cell in row.cells)


@dataclass
class Card:
    """One table of the file."""

    title: str
    anchor: str
    switch: BoundField | None = None
    fields: list[BoundField] = field(default_factory=list)
    lists: list[RowList] = field(default_factory=list)


def _name(path: KeyPath) -> str:
    return ".".join(map(str, path))


class TopicForm(forms.Form):
    """Once it is valid, `cleaned_data` has the new `text`, and the digest of the old as `base`."""

    def __init__(self, data: Any, *, text: str, keys: tuple[Key, ...], title: str) -> None:
        super().__init__(data)
        self.text, self.keys, self.tables = text, keys, parse(text)
        self.lines, self.comments = key_lines(text), comments.by_line(text)
        self.fields["base"] = forms.CharField(widget=forms.HiddenInput, initial=self._base)
        self.paths: dict[str, KeyPath] = {}
        self.names: dict[str, str] = {}  # The field for each key that a problem can name.
        cards = list(self._cards(keys, (), Card(title, "top")))  # Each is filled after it is yielded.
        self.cards = [card for card in cards if card.fields or card.lists or card.switch]

    def _cards(self, keys: tuple[Key, ...], path: KeyPath, card: Card) -> Iterator[Card]:
        yield card
        for key in keys:
            below = (*path, key.name)
            if key.kind is Kind.TABLE:
                inner = Card(full_label(below, in_topic=True), _name(below))
                if key.is_optional_table:
                    is_there = value_at(self.tables, below) is not None
                    switch = forms.BooleanField(label="The rulebook has this", required=False, initial=is_there)
                    inner.switch = self._add(below, switch)
                yield from self._cards(key.keys, below, inner)
            elif key.kind is Kind.ROWS:
                rows = [self._row(key, (*below, index)) for index in range(self._count(below) + SPARE_ROWS)]
                card.lists.append(RowList(label(below), rows[:-SPARE_ROWS], rows[-SPARE_ROWS:]))
            else:
                about = " · ".join(filter(None, [key.name, self._source(below)]))
                card.fields.append(self._add(below, field_for(key, self._value(key, below), help_text=about)))

    def _row(self, key: Key, path: KeyPath) -> Row:
        is_spare, cells = value_at(self.tables, path) is None, []
        for cell in key.keys:
            below = (*path, cell.name)
            value = None if is_spare and cell.kind is not Kind.SWITCH else self._value(cell, below)
            source = "" if self.lines.get(below) == self.lines.get(path) else self._source(below)
            cells.append(self._add(below, field_for(cell, value, help_text=source)))
        if is_spare:
            place = WholeField(label="Before row (or last)", required=False, min_value=1)
            return Row("New row", "", cells, self._add(path, place, "Before row (or last)"))
        remove = self._add(path, forms.BooleanField(required=False), "Remove this row")
        return Row(label(path), self._source(path), cells, remove)

    def _add(self, path: KeyPath, new: forms.Field, title: str = "") -> BoundField:
        new.label = title or new.label or label(path)
        if isinstance(new, MinutesField):
            new.label = f"{new.label}, in minutes"
        self.fields[_name(path)], self.paths[_name(path)] = new, path
        return self[_name(path)]

    def _value(self, key: Key, path: KeyPath) -> Any:
        return key.default if (value := value_at(self.tables, path)) is None else value

    def _source(self, path: KeyPath) -> str:
        return self.comments.get(self.lines.get(path, 0), "")

    def _count(self, path: KeyPath) -> int:
        return len(value_at(self.tables, path) or ())

    def clean(self) -> None:
        changes = dict(self._changes(self.keys, ()))
        text = self._checked(changes)
        self.cleaned_data = {name: each for name, each in self.cleaned_data.items() if name not in self.paths}
        if not self.errors and self.cleaned_data["base"] != self._base:
            renew_base(self, self._base, overwriting(self.text, text))
        self.cleaned_data |= {"text": text, "base": digest(self.text)}

    @property
    def _base(self) -> str:
        """Of this topic's values alone, so that several topics can be open at once."""
        return digest(repr([self.tables.get(key.name) for key in self.keys]))

    def _changes(self, keys: tuple[Key, ...], path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
        for key in keys:
            below = (*path, key.name)
            name, is_there = _name(below), value_at(self.tables, below) is not None
            self.names[dotted(below)] = name
            if key.is_optional_table and not self.cleaned_data[name]:
                if is_there:
                    yield below, None
                elif any(self._is_changed(each) for each in self.fields if each.startswith(f"{name}.")):
                    self.add_error(name, "Check this box to use what you entered below.")
            elif key.kind is Kind.TABLE:
                if key.is_optional_table and not is_there:
                    yield below, {}
                yield from self._changes(key.keys, below)
            elif key.kind is Kind.ROWS:
                yield from self._row_changes(key, below)
            elif self._is_changed(name) or (key.is_required and not is_there and name in self.cleaned_data):
                yield below, value_of(key, self.fields[name], self.cleaned_data[name])

    def _row_changes(self, key: Key, path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
        count, places, new = self._count(path), {}, {}
        for index in range(count + SPARE_ROWS):
            row = (*path, index)
            control, cells = self.cleaned_data.get(_name(row)), [_name((*row, cell.name)) for cell in key.keys]
            if index < count and not control:
                places[index] = float(index)
                yield from self._changes(key.keys, row)
            elif index >= count and any(map(self._is_changed, cells)):
                places[index] = (control or count + 1) - 1.5
                new[index] = {below[-1]: value for below, value in self._changes(key.keys, row) if value is not None}
        order = sorted(places, key=places.__getitem__)
        self.names |= {
            dotted((*path, position, *cell)): _name((*path, index, *(cell or [key.keys[0].name])))
            for position, index in enumerate(order)
            for cell in ([], *([each.name] for each in key.keys))
        }
        if order != list(range(count)):
            yield path, Rows([new.get(index, index) for index in order])  # type: ignore[misc]

    def _is_changed(self, name: str) -> bool:
        return name in self.cleaned_data and is_changed(self.fields[name], self.cleaned_data[name])

    def _checked(self, changes: dict[KeyPath, Any]) -> str:
        """Keys are compared only once each is right, so a refused value is put back to show what else is wrong."""
        for _ in range(MOST_CHECKS):
            put_back = [str(self.paths[name][-1]) for name in self.errors if name in self.paths]
            try:
                return rulebook.check(edited(self.text, changes)).text
            except rulebook.RulebookError as error:
                for problem in error.problems:
                    if not any("_" in key and key in problem.message for key in put_back):
                        self._report(problem)
            refused = [path for path in changes if _name(path) in self.errors]
            if not refused:
                break
            changes = {path: value for path, value in changes.items() if path not in refused}
        return ""

    def _report(self, problem: rulebook.Problem) -> None:
        name = self.names.get(problem.key) or self.names.get(problem.key.rpartition("[")[0], "")
        message = "Give a value." if problem.message == MISSING else problem.message
        if name not in self.fields:
            message = f"{problem.key}: {problem.message}".removeprefix(": ")
            if message not in self.non_field_errors():
                self.add_error(None, message)
        elif name not in self.errors:
            self.add_error(name, message)

    @property
    def mistakes(self) -> list[tuple[str, BoundField]]:
        """Each field that has one, with a label that says where it is."""
        return [
            (full_label(path, in_topic=True), self[name]) for name, path in self.paths.items() if name in self.errors
        ]
