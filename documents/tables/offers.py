"""Reads capacity offers: one row for each block, with its resource, MW and price."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from documents.cells import Column, Sheet, escape_formula, unescape_formula
from documents.numbers import parse_decimal, quote
from documents.tables.choices import Reading, squash
from documents.tables.errors import TableError
from documents.tables.figures import Figures, in_mw
from documents.tables.grid import trim
from documents.tables.header import Field, read_table
from documents.tables.row_filter import some_of
from documents.tables.source import Source
from documents.tables.table import Table

MAX_BLOCKS = 10

_FIELDS = [
    Field("resource", ["resources?(name)?", "resourceid|(unit|asset|generator|plant)(name|id)?", "name"]),
    Field(
        "mw",
        [
            "(offer(ed)?|block)?(mws?|megawatts?|quantity|qty)(offered)?(mw)?",
            "(ucap|capacity|size|volume)(mw)?|.*[kg]w",
        ],
        unit="MW",
        wrong_unit=r"[kg]wh?(?![a-z])",
        option="--column",
    ),
    Field(
        "price",
        ["(offer(ed)?|block|bid)?prices?(in)?(usd|dollars)?(per)?([km]wh?(day|d|month|year)?)?", "(usd)?(per)?mwday"],
        unit="dollars per MW-day",
        wrong_unit=r"kw|mwh|month|year|cents",
    ),
]


@dataclass(frozen=True)
class OfferBlock:
    """`mw` has one decimal place and `price`, in dollars per MW-day, two."""

    resource: str
    mw: Decimal
    price: Decimal
    row: int


@dataclass(frozen=True)
class Offers:
    blocks: tuple[OfferBlock, ...]
    notes: tuple[str, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return {
            "blocks": [
                {"resource": block.resource, "mw": str(block.mw), "price": str(block.price)} for block in self.blocks
            ]
        }


def offer_template(resources: Iterable[str]) -> Sheet:
    """A sheet for `documents.workbook` with a row to fill in for each resource. Rows left unfilled are skipped."""
    columns = [Column("Resource"), Column("MW", places=1), Column("Price ($/MW-day)", places=2)]
    return Sheet("Offers", columns, [[name, None, None] for name in resources])


def read_offers(
    data: Source,
    *,
    capacities: Mapping[str, Decimal] | None = None,
    max_blocks: int = MAX_BLOCKS,
    reading: Reading | None = None,
) -> Offers:
    """The blocks in the file's order.

    `capacities` maps each of the seller's resources to its unforced capacity in MW. With it, other names and too many
    MW are refused, and blocks carry the names as spelled there.
    """
    names = {spelling for name in capacities or () for spelling in (name, escape_formula(name))}
    table = read_table(data, _FIELDS, names=names, reading=reading)
    for title, values in table.reading.labels.items():
        if re.fullmatch("(delivery|planning)?year|dy|product", squash(title)) and not table.reading.choices.where:
            table.reading.warnings.append(f"{quote(title)} holds {some_of(values)}, which are read as one offer.")
    return _offers(table, capacities, max_blocks, typed=False)


def read_typed_offers(
    rows: Iterable[Sequence[str]], *, capacities: Mapping[str, Decimal] | None = None, max_blocks: int = MAX_BLOCKS
) -> Offers:
    """The same checks for (resource, mw, price) texts from a form or the API.

    A problem's row counts from 1, and its column is `resource`, `mw` or `price`.
    """
    lines = [line for number, row in enumerate(rows, 1) if (line := trim(number, row)).cells]
    titles = [field.name for field in _FIELDS]
    table = Table(titles, lines, columns={title: index for index, title in enumerate(titles)})
    return _offers(table, capacities, max_blocks, typed=True)


def _offers(table: Table, capacities: Mapping[str, Decimal] | None, max_blocks: int, *, typed: bool) -> Offers:
    resource, mw, price = (table.columns[field.name] for field in _FIELDS)
    number = parse_decimal if typed else Figures(table, [mw, price]).parse
    names = _Names(capacities, escaped=bool(table.separator))
    counts: dict[str, int] = defaultdict(int)
    totals: dict[str, Decimal] = defaultdict(Decimal)
    last_prices: dict[str, tuple[Decimal, int]] = {}
    blocks, unfilled = [], []
    for line in table.lines:
        name = table.read(line, resource, names.find)
        # A name with a separator in it may be a whole row written with the wrong one.
        if not line.cell(mw) and not line.cell(price) and (capacities or not set(name or "") & set(",;|\t")):
            unfilled.append(line.number)
            continue
        size = table.read(line, mw, lambda text: _block_size(in_mw(number(text), table)))
        asked = table.read(line, price, lambda text: _block_price(number(text, places=2)))
        if name is None:
            continue
        counts[name] += 1
        if counts[name] > max_blocks:
            cause = f"This is block {counts[name]} of {quote(name)}. A resource may offer at most {max_blocks} blocks."
            table.fault(line.number, resource, cause)
        if size is not None:
            totals[name] += size
            if capacities and totals[name] > capacities[name]:
                cause = f"This brings {quote(name)} to {totals[name]:,f} MW, above its unforced capacity"
                table.fault(line.number, mw, f"{cause} of {capacities[name]:,f} MW.")
        if asked is not None:
            before, row = last_prices.get(name, (asked, 0))
            if asked < before:
                cause = f"${asked:,f} is below the ${before:,f} in row {row}. A resource's block prices may not fall."
                table.fault(line.number, price, cause)
            last_prices[name] = (asked, line.number)
        if size is not None and asked is not None:
            blocks.append(OfferBlock(name, size, asked, line.number))
    table.note_rows("for want of both MW and a price", unfilled)
    notes = table.finish()
    if not blocks:
        raise TableError("No block is offered. Give MW and a price for at least one resource.")
    return Offers(tuple(blocks), notes)


def _block_size(mw: Decimal) -> Decimal:
    if mw <= 0:
        raise ValueError(f"A block is at least 0.1 MW, and this is {mw:,f}.")
    tenths = mw.quantize(Decimal("0.1"))
    if tenths != mw:
        raise ValueError(f"{mw:,f} MW is finer than the step of 0.1 MW.")
    return tenths


def _block_price(price: Decimal) -> Decimal:
    if price < 0:
        raise ValueError(f"A price cannot be negative, and this is {price:,f}.")
    return price


class _Names:
    """Finds a resource whatever its letter case and spacing. Without a list, its first spelling stands."""

    def __init__(self, known: Iterable[str] | None, *, escaped: bool) -> None:
        self._escaped = escaped
        self._open = known is None
        self._by_key: dict[str, list[str]] = defaultdict(list)
        for name in known or ():
            self._by_key[self._key(name)].append(name)

    def find(self, text: str) -> str:
        # Our CSV template escapes names, and the apostrophe survives if that is then saved as a workbook.
        spellings = [str(text), unescape_formula(text)]
        for spelling in reversed(spellings) if self._escaped else spellings:
            matches = self._by_key.get(self._key(spelling), [])
            if spelling in matches:
                return spelling
            if len(matches) == 1:
                return matches[0]
            if matches:
                raise ValueError(f"{quote(text)} could be {' or '.join(map(quote, matches))}. Spell it exactly.")
        if not self._open:
            raise ValueError(f"{quote(text)} is an unknown resource. Use the names in the template.")
        name = str(unescape_formula(text))
        self._by_key[self._key(name)].append(name)
        return name

    @staticmethod
    def _key(name: str) -> str:
        return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
