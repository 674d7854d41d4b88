"""Reading untrusted JSON: each value knows its path, so every error names its field."""

import json
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, NoReturn

from clearing import json_text
from clearing.model import MAX_PRICE, MAX_TRANCHES

MAX_FILE_BYTES = 50_000_000
MAX_TEXT = 1_000

_DECIMAL = re.compile(r"-?[0-9]+(?:\.([0-9]+))?")
_TOO_FINE = {1: "is finer than 0.1 MW", 2: "has a fraction of a cent"}


class ScenarioError(ValueError):
    """A malformed scenario. `field` is a path such as `rounds[1].bids.A`, with lists counted from 0."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field = field
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.field}: {self.problem}" if self.field else self.problem


class _ObjectWithRepeat(dict[str, Any]):
    """An object in which `key` came twice. The complaint waits until its path is known."""

    key: str


def _mark_repeat(key: str, members: dict[str, Any]) -> dict[str, Any]:
    repeats = _ObjectWithRepeat(members)
    repeats.key = key
    return repeats


def load_json(content: bytes) -> Any:
    """JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if len(content) > MAX_FILE_BYTES:
        raise ScenarioError("", f"the file is larger than {MAX_FILE_BYTES // 10**6} MB")
    if not content.strip():
        raise ScenarioError("", "the file is empty")
    try:
        return json_text.loads(content, _mark_repeat)
    except json.JSONDecodeError as error:
        raise ScenarioError("", f"not JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except UnicodeDecodeError as error:
        raise ScenarioError("", f"not Unicode text at byte {error.start}: save the file as UTF-8") from None
    except RecursionError:
        raise ScenarioError("", "the JSON is nested too deeply") from None
    except ValueError:
        raise ScenarioError("", "a number has too many digits") from None


@lru_cache(maxsize=256)
def _closest_key(key: str, known: tuple[str, ...]) -> str | None:
    return next(iter(get_close_matches(key.lower(), known, n=1, cutoff=0.8)), None)


def _shown(value: object) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > 10**40:
        return "a number of over 40 digits"
    text = json.dumps(value, default=repr)
    return text if len(text) <= 42 else f"{text[:40]}..."


@dataclass(slots=True)
class Field:
    value: Any
    path: str = ""

    def fail(self, problem: str) -> NoReturn:
        raise ScenarioError(self.path, problem if self.path else f"the scenario {problem}")

    def record(self, *known: str) -> "Field":
        """An object with these keys. Others are ignored, unless one looks like a misspelling of a missing key."""
        members = self._members()
        for key in members:
            if key not in known and isinstance(key, str) and len(key) < 40:
                meant = _closest_key(key, known)
                if meant and meant != "note" and meant not in members:
                    self._child(key).fail(f'is not a field here; did you mean "{meant}"?')
        return self

    def __getitem__(self, key: str) -> "Field":
        if key not in self._members():
            self._child(key).fail("is missing")
        return self._child(key)

    def optional(self, key: str) -> "Field | None":
        return None if self._members().get(key) is None else self._child(key)

    def by_id(self, ids: Collection[str], kind: str) -> Iterator[tuple[str, "Field"]]:
        for key in self._members():
            if key not in ids:
                self._child(key).fail(f"is not a {kind} of this auction")
            yield key, self._child(key)

    def entries(self, limit: int | None = None) -> list["Field"]:
        if not isinstance(self.value, list):
            self._mistyped("a list")
        if limit is not None and len(self.value) > limit:
            self.fail(f"has {len(self.value):,} entries; the limit is {limit:,}")
        return [Field(entry, f"{self.path}[{index}]") for index, entry in enumerate(self.value)]

    def text(self, limit: int = MAX_TEXT) -> str:
        if not isinstance(self.value, str):
            self._mistyped("text")
        if len(self.value) > limit:
            self.fail(f"is longer than {limit:,} characters")
        try:
            self.value.encode()
        except UnicodeEncodeError:
            self.fail("is not valid Unicode")
        return self.value

    def name(self) -> str:
        return self.text() or self.fail("must not be empty")

    def new_name(self, seen: set[str]) -> str:
        """An id that is not yet in `seen`, to which it is added."""
        name = self.name()
        if name in seen:
            self.fail(f"repeats {_shown(name)}")
        seen.add(name)
        return name

    def choice(self, options: Collection[str]) -> str:
        if not isinstance(self.value, str) or self.value not in options:
            self._mistyped(f"one of {', '.join(options)}")
        return self.value

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            self._mistyped("true or false")
        return self.value

    def whole(self, least: int = 0) -> int:
        if type(self.value) is not int or self.value < least:
            self._mistyped(f"a whole number, {least} or more")
        if self.value > MAX_TRANCHES:
            self.fail(f"is above the limit of {MAX_TRANCHES:,}")
        return self.value

    def decimal(self, places: int, *, signed: bool = False) -> Decimal:
        """A decimal string. Zeros after the last allowed place are no fault."""
        match = _DECIMAL.fullmatch(self.value) if isinstance(self.value, str) else None
        if match is None:
            self._mistyped('a decimal in quotes, such as "74.20"')
        if len((match[1] or "").rstrip("0")) > places:
            self.fail(f"{_shown(self.value)} {_TOO_FINE.get(places, f'has more than {places} decimals')}")
        number = Decimal(self.text())
        if number < 0 and not signed:
            self._mistyped("0 or more")
        if number.copy_abs() > MAX_PRICE:
            self.fail(f"is above the limit of {MAX_PRICE:,}")
        return number or Decimal(0)  # never a negative zero

    def _members(self) -> dict[str, Any]:
        if not isinstance(self.value, dict):
            self._mistyped("an object")
        if isinstance(self.value, _ObjectWithRepeat):
            self._child(self.value.key).fail("is repeated")
        return self.value

    def _child(self, key: str) -> "Field":
        plain = isinstance(key, str) and key.isprintable() and 0 < len(key) <= 100
        name = key if plain else _shown(key)
        return Field(self.value.get(key), f"{self.path}.{name}" if self.path else name)

    def _mistyped(self, wanted: str) -> NoReturn:
        self.fail(f"must be {wanted}, not {_shown(self.value)}")
