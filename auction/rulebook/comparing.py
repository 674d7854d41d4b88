"""A rulebook's values in words: how two texts differ, and what in one is still ours."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import zip_longest
from typing import Any

from auction.rulebook import comments
from auction.rulebook.base import KeyPath
from auction.rulebook.labels import full_label, label
from auction.rulebook.lines import key_lines
from auction.rulebook.loading import builtin, builtin_names
from auction.rulebook.problems import dotted, parse
from auction.rulebook.schema import Rulebook
from backbone.formatting import span


@dataclass(frozen=True)
class Difference:
    label: str
    before: str
    after: str

    def __str__(self) -> str:
        return f"{self.label}: from {self.before} to {self.after}"


@dataclass(frozen=True)
class Default:
    path: KeyPath
    value: Any

    @property
    def key(self) -> str:
        return dotted(self.path)

    @property
    def label(self) -> str:
        return full_label(self.path, in_topic=True)

    @property
    def shown(self) -> str:
        return shown(self.value, self.path)


def shown(value: Any, path: KeyPath = ()) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, dict):
        return "; ".join(f"{label((*path, name))}: {shown(each, (*path, name))}" for name, each in value.items())
    if isinstance(value, list):
        return ", ".join(map(shown, value)) or "None"
    if isinstance(value, int) and path and str(path[-1]).endswith("seconds"):
        return span(value)
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def differences(old: str, new: str) -> list[Difference]:
    """Of values. Comments and layout do not count."""
    return list(_differences(parse(old), parse(new), ()))


def _differences(old: Any, new: Any, path: KeyPath) -> Iterator[Difference]:
    if old == new:
        return
    if all(isinstance(each, dict | None) for each in (old, new)) and (old or new):
        old, new = old or {}, new or {}
        for name in new | old:
            yield from _differences(old.get(name), new.get(name), (*path, name))
    elif _has_rows(old) or _has_rows(new):
        old, new = old or [], new or []
        matcher = SequenceMatcher(None, list(map(shown, old)), list(map(shown, new)), autojunk=False)
        for verb, old_start, old_end, start, end in matcher.get_opcodes():
            for was, now in zip_longest(range(old_start, old_end), range(start, end)) if verb != "equal" else ():
                if was is not None and now is not None:
                    yield from _differences(old[was], new[now], (*path, now))
                elif was is None:
                    yield Difference(full_label((*path, now)), shown(None), shown(new[now], path))
                else:
                    yield Difference(full_label((*path, was)), shown(old[was], path), shown(None))
    else:
        yield Difference(full_label(path), shown(old, path), shown(new, path))


def _has_rows(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(each, dict) for each in value)


@lru_cache(maxsize=64)
def defaults_in(text: str) -> tuple[Default, ...]:
    """Each value, or row, that is marked as our default."""
    lines = key_lines(text)
    marked = {line for line, comment in comments.by_line(text).items() if comments.OUR_DEFAULT in comment}

    def walk(value: Any, path: KeyPath) -> Iterator[Default]:
        if path and lines[path] in marked and not _has_rows(value):
            yield Default(path, value)
        elif isinstance(value, dict) or _has_rows(value):
            for name, each in value.items() if isinstance(value, dict) else enumerate(value):
                yield from walk(each, (*path, name))

    return tuple(each for each in walk(parse(text), ()) if each.path != ("format_version",))


def has_public_secret_table(rules: Rulebook) -> bool:
    """Whether its unpublished decrements are a built-in rulebook's, which anyone can read."""
    if rules.clock is None or rules.clock.decrements.published:
        return False
    clocks = (builtin(name).clock for name in builtin_names())
    return any(clock and clock.decrements.table == rules.clock.decrements.table for clock in clocks)
