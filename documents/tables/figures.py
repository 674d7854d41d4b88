"""Numbers in a file. Unlike a typed field, a file can show that its commas are decimal commas."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

from documents.numbers import NumberError, parse_decimal, quote
from documents.tables.grid import StoredNumber
from documents.tables.table import Table

_DECORATION = re.compile(r"[\s$()+\-−'’]|USD")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_COMMA = re.compile(r"(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+|[1-9]\d{0,2}(\.\d{3}){2,}")
_POINT = re.compile(r"(\d*|[1-9]\d{0,2}(,\d{3})+)\.\d+|[1-9]\d{0,2}(,\d{3}){2,}")
_EXPONENT = re.compile(r"[-+]?[0-9]{1,20}(\.[0-9]{1,20})?[eE][-+]?[0-9]{1,2}")
_ACCOUNTING_ZERO = re.compile(r"\$\s*[-–]")
_PLAIN = re.compile(r"[0-9]{1,13}(?:\.[0-9]{1,20})?")
_PLAIN_LINES = re.compile(rf"(?:{_PLAIN.pattern}\n)*+{_PLAIN.pattern}")
_SWAP = str.maketrans(",.", ".,")


class Figures:
    """Reads the numbers of some columns by the convention that those columns show."""

    def __init__(self, table: Table, columns: Iterable[int]) -> None:
        texts = [text for column in columns for text in table.texts(column) if not isinstance(text, StoredNumber)]
        # Without a comma or a second point anywhere, the first telling number settles it.
        whole = "\n".join(texts)
        may_have_commas = "," in whole or re.search(r"\.\d{3}\.", whole)
        commas = sum(bool(_COMMA.fullmatch(text)) for text in _telling(texts)) if may_have_commas else 0
        points = any(_POINT.fullmatch(text) for text in _telling(texts))
        # Spreadsheets that write decimal commas use another separator. Elsewhere, a single `74,20` may be a slip.
        expected = table.separator not in ("", ",")
        self._decimal_comma = not points and commas >= (1 if expected else 2)
        # The marks that leave `1,250` or `1.250` in doubt.
        if commas:
            self._doubtful = ",." if points or not expected else ""
        elif points or table.separator == ",":
            self._doubtful = ""
        else:
            self._doubtful = ",." if table.separator == ";" else "."

    def parse_plain(self, texts: list[str]) -> list[Decimal] | None:
        """A whole column at once, if each cell is only digits and perhaps a point."""
        whole = "\n".join(texts)
        if (
            self._doubtful
            or self._decimal_comma
            or whole.count("\n") >= len(texts)
            or not _PLAIN_LINES.fullmatch(whole)
        ):
            return None
        return list(map(Decimal, texts))

    def parse(self, text: str, places: int | None = None) -> Decimal:
        if places is None and not self._doubtful and not self._decimal_comma and _PLAIN.fullmatch(text):
            return Decimal(text)
        if _ACCOUNTING_ZERO.fullmatch(text):  # How a spreadsheet's accounting format saves $0.00.
            text = "0"
        elif not isinstance(text, StoredNumber):
            bare = _DECORATION.sub("", text)
            if _EITHER.fullmatch(bare):
                if bare[-4] in self._doubtful:
                    signed = "-" * bool(re.search("[-−(]", text)) + bare
                    whole, decimal = re.sub("[.,]", "", signed), signed.replace(",", ".")
                    raise NumberError(
                        f"{quote(text)} could mean {whole} or {decimal}, and the file does not show which. "
                        f"Write {whole} or {decimal}0."
                    )
                text = text.translate(_SWAP) if self._decimal_comma else text
            elif self._decimal_comma and _COMMA.fullmatch(bare):
                text = text.translate(_SWAP)
            if _EXPONENT.fullmatch(text):  # Programs write these, though people do not type them.
                text = f"{Decimal(text):f}"
        return parse_decimal(text, places=places)


def _telling(texts: Iterable[str]) -> Iterator[str]:
    return (bare for text in texts if not _EITHER.fullmatch(bare := _DECORATION.sub("", text)))


def in_mw(value: Decimal, table: Table) -> Decimal:
    return value.scaleb(-3) if table.reading.choices.unit == "kW" else value


def plain(value: Decimal, places: int) -> str:
    """The exact value with at least that many decimals, however the file spelled it."""
    whole, _, fraction = f"{value:f}".partition(".")
    return f"{whole}.{fraction.rstrip('0').ljust(places, '0')}".rstrip(".")
