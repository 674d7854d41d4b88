"""PJM's delivery year runs from June 1 to May 31, and is known by the year in which it starts."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from auction import rulebook

JUNE = 6
_YEARS_IN_A_NAME = re.compile(r"(?<!\d)(20\d\d)(?:([/-])(\d\d)(?![\w-]))?(?!\d)")


def year_of(day: date) -> int:
    return day.year - (day.month < JUNE)


def days_of(year: int) -> tuple[date, date]:
    return date(year, JUNE, 1), date(year + 1, JUNE, 1) - timedelta(days=1)


def label_of(year: int) -> str:
    return f"{year}/{(year + 1) % 100:02}"


def brought_forward(products: Sequence[rulebook.Product], auction_on: date) -> list[rulebook.Product]:
    """If delivery would have begun by then, move it by whole years into the next delivery year. Names follow."""
    first = min(product.delivery_start for product in products)
    years = year_of(auction_on) + 1 - year_of(first) if first <= auction_on else 0
    return [_moved(product, years) for product in products]


def _moved(product: rulebook.Product, years: int) -> rulebook.Product:
    def later(found: re.Match[str]) -> str:
        return f"{int(found[1]) + years}" + (f"{found[2]}{(int(found[3]) + years) % 100:02}" if found[2] else "")

    day = timedelta(days=1)  # So that the end of February stays the end of February.
    return product.model_copy(
        update={
            "code": _YEARS_IN_A_NAME.sub(later, product.code),
            "name": _YEARS_IN_A_NAME.sub(later, product.name),
            "delivery_start": product.delivery_start + relativedelta(years=years),
            "delivery_end": product.delivery_end + day + relativedelta(years=years) - day,
        }
    )
