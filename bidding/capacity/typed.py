"""The table in which a seller types its blocks. The offer reader checks it, and its faults land beside the cells."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from django.conf import settings

from auction.models import Product
from bidding.capacity.lots import Lot
from bidding.capacity.models import Resource
from documents.tables import Problem

BLOCKS_IN_SIGHT = 3


@dataclass
class Row:
    number: int
    key: str
    mw: str
    price: str
    errors: dict[str, str] = field(default_factory=dict)


@dataclass
class Group:
    resource: Resource
    cost: Decimal | None
    rows: list[Row]
    most_mw: Decimal | None = None

    @property
    def shown(self) -> list[Row]:
        last_used = max((row.number for row in self.rows if row.mw or row.price), default=0)
        return self.rows[: max(BLOCKS_IN_SIGHT, last_used)]

    @property
    def spare(self) -> list[Row]:
        return self.rows[len(self.shown) :]

    def price_of(self, row: Row) -> str:
        """An agreed cost stands in for a price left empty (VII.1.4)."""
        return row.price or ("" if self.cost is None else str(self.cost))


class BlockTable:
    def __init__(
        self,
        resources: Sequence[Resource],
        *,
        costs: Mapping[str, Decimal | None],
        most_blocks: int,
        typed: Mapping[str, str],
        product: Product | None = None,
    ) -> None:
        self.errors: list[str] = []
        self.groups = []
        for resource in resources:
            keys = {number: f"{resource.id}-{number}" for number in range(1, most_blocks + 1)}
            rows = [
                Row(number, key, typed.get(f"mw-{key}", "").strip(), typed.get(f"price-{key}", "").strip())
                for number, key in keys.items()
            ]
            most_mw = resource.unforced_mw_in(product) if product else resource.unforced_mw
            self.groups.append(Group(resource, costs.get(str(resource.id)), rows, most_mw))
        self._used = [(group, row) for group in self.groups for row in group.rows if row.mw or row.price]
        self.fits = 2 * len(resources) * most_blocks < (settings.DATA_UPLOAD_MAX_NUMBER_FIELDS or 1000) - 10

    def rows(self) -> list[tuple[str, str, str]]:
        return [(group.resource.name, row.mw, group.price_of(row)) for group, row in self._used]

    def blame(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            if problem.row is None:
                self.errors.append(problem.cause)
            else:
                self._used[problem.row - 1][1].errors[problem.column or "mw"] = self._in_blocks(problem.cause)
        self.errors = self.errors or ["Nothing was saved. Correct the marked figures, then review the offer again."]

    def _in_blocks(self, cause: str) -> str:
        """The reader speaks of rows, which this table does not show."""
        for number, (_, row) in enumerate(self._used, 1):
            cause = cause.replace(f" in row {number}.", f" in block {row.number}.")
        return cause


def as_typed(lots: Iterable[Lot]) -> dict[str, str]:
    return {
        f"{column}-{lot['resource']}-{number}": block[column]
        for lot in lots
        for number, block in enumerate(lot["blocks"], 1)
        for column in ("mw", "price")
    }
