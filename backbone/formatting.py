"""How figures and times are written, everywhere. Templates have the same functions as filters."""

import re
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal

from django.utils import timezone

NOTHING = "–"


def money(amount: Decimal | int | str | None) -> str:
    if amount is None or amount == "":
        return NOTHING
    cents = Decimal(amount).quantize(Decimal("0.01"), ROUND_HALF_UP)
    return f"−${-cents:,}" if cents < 0 else f"${abs(cents):,}"


def figure(amount: Decimal | int | str | None, places: int = 0) -> str:
    if amount is None or amount == "":
        return NOTHING
    return f"{Decimal(amount).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP):,}".replace("-", "−")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "es" if noun.endswith("s") else "s")


def day(value: date | None) -> str:
    if not value:
        return NOTHING
    local = timezone.localtime(value) if isinstance(value, datetime) else value
    return f"{local:%b} {local.day}, {local.year}"


def moment(value: datetime | None) -> str:
    return f"{day(value)}, {timezone.localtime(value):%H:%M %Z}" if value else NOTHING


def stamp(value: datetime | None) -> str:
    return f"{day(value)}, {time_of_day(value)}" if value else NOTHING


def time_of_day(value: datetime | None) -> str:
    return f"{timezone.localtime(value):%H:%M:%S %Z}" if value else NOTHING


def span(seconds: int) -> str:
    minutes, rest = divmod(int(seconds), 60)
    parts = [counted(minutes, "minute")] if minutes else []
    return " ".join([*parts, counted(rest, "second")] if rest or not minutes else parts)


HASH = re.compile(r"\b(([0-9a-f]{8})[0-9a-f]{56})\b\.?")  # The whole, its start, and any period after it.


def short_hashes(text: str) -> str:
    """Where there is little room. The page that has the text in full must be a click away."""
    return HASH.sub(r"\2…", text)
