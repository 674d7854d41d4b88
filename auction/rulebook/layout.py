"""A rulebook's keys by topic, read off the schema, so that a new key needs no new form."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from enum import Enum, auto
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from auction.rulebook.schema import Rulebook
from auction.rulebook.sections import sections

GENERAL = "general"


class Kind(Enum):
    TEXT = auto()
    WHOLE = auto()
    NUMBER = auto()
    SWITCH = auto()
    DAY = auto()
    TIME = auto()
    CHOICE = auto()
    CHOICES = auto()
    WHOLES = auto()
    TABLE = auto()
    ROWS = auto()
    OTHER = auto()  # Any other shape is typed as a TOML value.


_PLAIN = {str: Kind.TEXT, int: Kind.WHOLE, Decimal: Kind.NUMBER, bool: Kind.SWITCH, date: Kind.DAY, time: Kind.TIME}
_LISTS = {Kind.CHOICE: Kind.CHOICES, Kind.WHOLE: Kind.WHOLES, Kind.TABLE: Kind.ROWS}


@dataclass(frozen=True)
class Key:
    name: str
    kind: Kind
    is_required: bool = False
    default: Any = None
    choices: tuple[Any, ...] = ()
    keys: tuple["Key", ...] = ()  # Of a table, or of each row.

    @property
    def is_optional_table(self) -> bool:
        """Whether leaving it out means something else than leaving out each of its keys."""
        says_something = self.default is None or any(key.is_required for key in self.keys)
        return self.kind is Kind.TABLE and not self.is_required and says_something


def topics() -> dict[str, tuple[Key, ...]]:
    """Each topic's top-level keys. Rules that compare keys stay within a topic, so one form can satisfy them."""
    own = [key for key in _keys_of(Rulebook) if key.name != "format_version"]
    tables = [key for key in own if key.kind in (Kind.TABLE, Kind.ROWS)]
    others = [Key(name, Kind.TABLE, keys=tuple(_keys_of(section))) for name, section in sections().items()]
    return {GENERAL: tuple(key for key in own if key not in tables)} | {key.name: (key,) for key in tables + others}


def _keys_of(model: type[BaseModel]) -> Iterator[Key]:
    return (_key(field.alias or name, field) for name, field in model.model_fields.items())


def _key(name: str, field: FieldInfo) -> Key:
    annotation = _bare(field.annotation)
    if get_origin(annotation) in (tuple, list):
        annotation = _bare(get_args(annotation)[0])
        kind = _LISTS.get(_kind(annotation), Kind.OTHER)
    else:
        kind = _kind(annotation)
    return Key(
        name,
        kind,
        field.is_required(),
        None if field.is_required() else field.get_default(call_default_factory=True),
        get_args(annotation) if kind in (Kind.CHOICE, Kind.CHOICES) else (),
        tuple(_keys_of(annotation)) if kind in (Kind.TABLE, Kind.ROWS) else (),
    )


def _bare(annotation: Any) -> Any:
    """Without its constraints and its `| None`."""
    origin, kinds = get_origin(annotation), [each for each in get_args(annotation) if each is not NoneType]
    return _bare(kinds[0]) if origin is Annotated or (origin in (Union, UnionType) and len(kinds) == 1) else annotation


def _kind(annotation: Any) -> Kind:
    if get_origin(annotation) is Literal:
        return Kind.CHOICE
    if get_origin(annotation) or not isinstance(annotation, type):
        return Kind.OTHER
    # A class with a validator of its own, such as a credit rating, is written as text.
    return Kind.TABLE if issubclass(annotation, BaseModel) else _PLAIN.get(annotation, Kind.TEXT)
