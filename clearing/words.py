"""Numbers as they are written in files and in sentences."""

from collections.abc import Iterable
from decimal import Decimal


def decimal_text(value: Decimal, places: int = 2) -> str:
    """`places` decimals, or more where the value has more. It never rounds."""
    text = f"{value:.{places}f}"
    return text if Decimal(text) == value else f"{value:f}"


def dollars(price: Decimal) -> str:
    return f"${decimal_text(price)}"


def count(tranches: int) -> str:
    return f"{tranches:,} tranche" if tranches == 1 else f"{tranches:,} tranches"


def listed(names: Iterable[str]) -> str:
    *most, last = names
    return f"{', '.join(most)} and {last}" if most else last
