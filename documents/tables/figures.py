"""Numbers in a file. Unlike a typed field, a file can show that its commas are decimal commas."""

import re
from collections.abc import Iterable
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
_SWAP = str.maketrans(",.", ".,")


class Figures:
    """Reads the numbers of some columns by the convention that those columns show."""

    def __init__(self, table: Table, columns: Iterable[int]) -> None:
        texts = (text for column in columns for text in table.texts(column) if not isinstance(text, StoredNumber))
        telling = [bare for text in texts if not _EITHER.fullmatch(bare := _DECORATION.sub("", text))]
        commas = sum(bool(_COMMA.fullmatch(text)) for text in telling)
        points = any(_POINT.fullmatch(text) for text in telling)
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

    def parse(self, text: str, places: int | None = None) -> Decimal:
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


def plain(value: Decimal, places: int) -> str:
    """The exact value with at least that many decimals, however the file spelled it."""
    whole, _, fraction = f"{value:f}".partition(".")
    return f"{whole}.{fraction.rstrip('0').ljust(places, '0')}".rstrip(".")
