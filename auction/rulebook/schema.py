"""The rulebook as a whole: its format, its products and its seasons."""

from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from typing import Annotated, Any, Literal, Self, TypeVar
from zoneinfo import available_timezones

from pydantic import Field, PrivateAttr, field_validator, model_validator

from auction.formats import CLOCK, FORMATS, format_named
from auction.rulebook.base import Count, Mistake, Money, PositiveCount, Rules, Section, Text, cents
from auction.rulebook.clock import Clock
from auction.rulebook.problems import parse, validate
from auction.rulebook.ranges import Reporting

FORMAT_VERSION = 1

AnySection = TypeVar("AnySection", bound=Section)
Code = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9-]{0,39}$")]

_PRODUCT_KEYS = tuple(dict.fromkeys(key for format in FORMATS.values() for key in format.product_keys))
_SINGLE_PRODUCT_FORMAT = "sealed-finish"
_time_zones = cache(available_timezones)


class Product(Rules):
    """A product that a new auction starts with. The manager edits it."""

    code: Code
    name: Text
    delivery_start: date
    delivery_end: date
    target: Count = 0
    tranche_percent: Annotated[Decimal, Field(gt=0, le=100, decimal_places=4)] | None = None
    min_starting_price: Money | None = None
    max_starting_price: Money | None = None
    requirement_mw: Annotated[Decimal, Field(gt=0, lt=10**7, decimal_places=1)] | None = None
    net_cone: Money | None = None
    tranche_mw: Annotated[Decimal, Field(gt=0, lt=10**7, decimal_places=1)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.delivery_end < self.delivery_start:
            raise Mistake(f"This cannot be before delivery_start ({self.delivery_start}).", "delivery_end")
        if self.min_starting_price and self.max_starting_price and self.min_starting_price > self.max_starting_price:
            raise Mistake(f"This cannot be above max_starting_price ({self.max_starting_price}).", "min_starting_price")
        return self


class Season(Rules):
    name: Text
    months: Annotated[tuple[Annotated[int, Field(ge=1, le=12)], ...], Field(min_length=1, max_length=12)]
    factor: Annotated[Decimal, Field(gt=0, lt=10, decimal_places=6)]


class Rulebook(Rules):
    format_version: int
    name: Code
    title: Text
    utility: Text
    time_zone: str
    format: Literal[tuple(name for name in FORMATS if name != _SINGLE_PRODUCT_FORMAT)]  # type: ignore[valid-type]
    single_product_format: Literal["sealed-finish"] | None = None
    max_products: PositiveCount | None = None
    products: Annotated[tuple[Product, ...], Field(min_length=1, max_length=50)]
    seasons: tuple[Season, ...] = ()
    clock: Clock | None = None

    _text: str = PrivateAttr(default="")

    @property
    def text(self) -> str:
        """The TOML that this was loaded from."""
        return self._text

    def section(self, kind: type[AnySection]) -> AnySection | None:
        """Another app's table, or None if the file has none. Raises RulebookError if it is faulty."""
        return _section(self._text, kind)

    def format_for(self, product_count: int) -> str:
        return self.single_product_format if product_count == 1 and self.single_product_format else self.format

    def factor_for(self, month: int) -> Decimal:
        """What a price is multiplied by in that month (1 to 12); 1 where there are no seasons."""
        return next((season.factor for season in self.seasons if month in season.months), Decimal(1))

    def reporting_in(self, format: str) -> Reporting:
        """The clock's ranges, with a floor that is secret only if it is so in that format."""
        assert self.clock
        reporting = self.clock.reporting
        is_told = reporting.floor_told_with_several_products and format != self.format_for(1)
        return reporting.model_copy(update={"floor_is_secret": False}) if is_told else reporting

    def seasonal_prices(self, price: Decimal) -> dict[str, Decimal]:
        return {season.name: cents(price * season.factor) for season in self.seasons}

    @field_validator("format_version")
    @classmethod
    def _check_version(cls, version: int) -> int:
        if version != FORMAT_VERSION:
            raise Mistake(f"This version of Downtick reads format_version {FORMAT_VERSION} only.")
        return version

    @field_validator("time_zone")
    @classmethod
    def _check_zone(cls, zone: str) -> str:
        if zone not in _time_zones():
            raise Mistake('Write the name of a time zone, such as "America/New_York".')
        return zone

    @field_validator("products")
    @classmethod
    def _check_codes(cls, products: tuple[Product, ...]) -> tuple[Product, ...]:
        _refuse_repeats([product.code for product in products], "code")
        return products

    @field_validator("seasons")
    @classmethod
    def _check_seasons(cls, seasons: tuple[Season, ...]) -> tuple[Season, ...]:
        _refuse_repeats([season.name for season in seasons], "name")
        seen: set[int] = set()
        for index, season in enumerate(seasons):
            for month in season.months:
                if month in seen:
                    raise Mistake(f"Month {month} is listed twice.", index, "months")
                seen.add(month)
        if seasons and (missing := sorted(set(range(1, 13)) - seen)):
            raise Mistake(f"Every month needs a season. Missing: {', '.join(map(str, missing))}.")
        return seasons

    @model_validator(mode="after")
    def _check_format(self) -> Self:
        format = format_named(self.format)
        sealed = not format.uses(CLOCK)
        unused = f'The format "{self.format}" does not use this.'
        if sealed and self.clock:
            raise Mistake(unused, "clock")
        if not sealed and not self.clock:
            raise Mistake(f'The format "{self.format}" needs a [clock] table.', "clock")
        if self.clock and self.clock.closing and self.format != "rollback":
            raise Mistake(unused, "clock", "closing")
        if sealed and self.single_product_format:
            raise Mistake(unused, "single_product_format")
        if self.max_products and len(self.products) > self.max_products:
            raise Mistake(f"The file lists {len(self.products)} products, which is more than this.", "max_products")
        for index, product in enumerate(self.products):
            for key in format.product_keys:
                if not getattr(product, key):
                    raise Mistake(f'The format "{self.format}" needs this, above zero.', "products", index, key)
            if product.tranche_mw and not format.commodity.is_energy:
                raise Mistake(unused, "products", index, "tranche_mw")
            for key in _PRODUCT_KEYS:
                if key not in format.product_keys and getattr(product, key):
                    raise Mistake(unused, "products", index, key)
        return self


def _refuse_repeats(values: list[str], key: str) -> None:
    seen = set()
    for index, value in enumerate(values):
        if value.casefold() in seen:
            raise Mistake(f'"{value}" is used twice.', index, key)
        seen.add(value.casefold())


@lru_cache(maxsize=256)
def _section(text: str, kind: type[Section]) -> Any:
    tables = parse(text)
    return validate(kind, tables[kind.KEY], text, (kind.KEY,)) if kind.KEY in tables else None
