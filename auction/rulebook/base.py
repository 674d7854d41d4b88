"""The base classes and value types that every part of a rulebook is built from."""

import unicodedata
from decimal import ROUND_HALF_UP, Decimal
from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, GetCoreSchemaHandler, StringConstraints
from pydantic_core import CoreSchema

CENT = Decimal("0.01")

KeyPath = tuple[str | int, ...]


def cents(amount: Decimal) -> Decimal:
    """To the nearest cent; half a cent goes up."""
    return amount.quantize(CENT, ROUND_HALF_UP)


def _one_line(text: str) -> str:
    if any(unicodedata.category(character) in ("Cc", "Zl", "Zp") for character in text):
        raise ValueError("Write this on one line, without control characters.")
    return text


Money = Annotated[Decimal, Field(ge=0, lt=10**12, decimal_places=2), AfterValidator(cents)]
Percent = Annotated[Decimal, Field(ge=0, le=100, decimal_places=4)]
Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100), AfterValidator(_one_line)]
Count = Annotated[int, Field(ge=0, le=100_000)]
PositiveCount = Annotated[int, Field(ge=1, le=100_000)]
Seconds = Annotated[int, Field(ge=0, le=86_400)]


class Mistake(ValueError):
    """Raised by a model's validator to blame one key below it: `Mistake("...", "bands", 1, "start")`."""

    def __init__(self, message: str, *path: str | int) -> None:
        super().__init__(message)
        self.path: KeyPath = path


def _make_strict(node: Any) -> None:
    """Stop `true` being read as 1, or 20270601 as a date. Pydantic's own strict mode would also refuse a TOML
    array for a tuple, and a whole number or a quoted one for a Decimal."""
    if isinstance(node, list):
        for child in node:
            _make_strict(child)
    elif isinstance(node, dict):
        if node.get("type") in ("int", "bool", "date", "time", "datetime"):
            node["strict"] = True
        for key, child in node.items():
            if key not in ("keys_schema", "default", "metadata"):  # TOML keys are always text
                _make_strict(child)


class Rules(BaseModel):
    """A frozen table of a rulebook, which refuses unknown keys and values of the wrong kind."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @classmethod
    def __get_pydantic_core_schema__(cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /) -> CoreSchema:
        schema = handler(source)
        _make_strict(handler.resolve_ref_schema(schema))
        return schema


class Section(Rules):
    """A top-level table that another app owns. Downtick's own are listed in `sections.py`.

    A program outside Downtick adds one by declaring a subclass with a `KEY`.
    """

    KEY: ClassVar[str]

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        super().__pydantic_init_subclass__(**kwargs)
        if "KEY" in vars(cls):
            SECTIONS[cls.KEY] = cls


SECTIONS: dict[str, type[Section]] = {}
