"""Numbers as people type them. What is plain is read as meant; what could mean two things gets a question."""

import re
from decimal import Decimal

MAX_WHOLE_DIGITS = 13
MAX_PLACES = 20
MAX_LENGTH = 60

_SIGNED = re.compile(
    r"(?P<before>[+-]?) ?(?:(?:US)?\$|USD)? ?(?P<after>[+-]?)(?P<body>[0-9.,][0-9., ']*?) ?(?:\$|USD)?"
)
_PLAIN = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?P<mark>[, '])[0-9]{3}(?:(?P=mark)[0-9]{3})*(?:\.[0-9]*)?")
_DECIMAL_COMMA = re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[. ][0-9]{3})+),[0-9]+")
_DOTTED_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.000")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": None, "\ufeff": None})
_NO_GROUPS = str.maketrans("", "", ", '")


class NumberError(ValueError):
    """The text is not a usable number. `str(error)` is a sentence for the user."""


def quote(text: str) -> str:
    """A user's text for use inside a message: quoted, printable and short."""
    shown = "".join(char if char.isprintable() else " " for char in text[:41])
    return f"“{shown[:40]}…”" if len(shown) > 40 else f"“{shown}”"


def parse_decimal(text: str, *, places: int | None = None) -> Decimal:
    """Read `1,000`, `$74.20`, ` 12 `, `1,250.5`, `-3` or `(3.50)`. Nothing is ever rounded.

    With `places`, the result has exactly that many decimals and a finer value is refused.
    Negative values and zero pass: the caller knows the range.
    """
    if len(text) > MAX_LENGTH and len(text.strip()) > MAX_LENGTH:
        raise NumberError(f"{quote(text)} is too long for a number.")
    typed = " ".join(text.translate(_TYPOGRAPHY).split())
    if not typed:
        raise NumberError("Enter a number.")
    negative, digits = _sign_and_digits(typed)
    whole, _, fraction = digits.partition(".")
    if len(whole.lstrip("0")) > MAX_WHOLE_DIGITS:
        raise NumberError(f"{quote(typed)} is too large: use at most {MAX_WHOLE_DIGITS} digits before the point.")
    allowed = MAX_PLACES if places is None else places
    if fraction[allowed:].strip("0"):
        raise NumberError(_too_fine(typed, negative, whole, fraction, allowed))
    fraction = fraction[:allowed] if places is None else fraction[:places].ljust(places, "0")
    value = Decimal(f"{whole or 0}.{fraction}")
    return value.copy_negate() if negative and value else value


def parse_whole(text: str) -> int:
    """Read a count such as `12`, `12.0` or `1,000`. Negative values pass: the caller knows the range."""
    typed = text.strip()
    if not typed:
        raise NumberError("Enter a whole number.")
    if _DOTTED_THOUSANDS.fullmatch(typed):
        raise NumberError(f"Did you mean {typed[:-4]} or {typed.replace('.', ',')}? {quote(typed)} could be either.")
    return int(parse_decimal(text, places=0))


def _sign_and_digits(typed: str) -> tuple[bool, str]:
    bracketed = typed.startswith(("(", "$(", "$ (")) and typed.endswith(")")
    match = _SIGNED.fullmatch(typed.replace("(", "", 1)[:-1].strip() if bracketed else typed)
    if match and bracketed + len(match["before"] + match["after"]) <= 1:
        body = match["body"]
        negative = bracketed or "-" in (match["before"], match["after"])
        if _PLAIN.fullmatch(body) or _GROUPED.fullmatch(body):
            return negative, body.translate(_NO_GROUPS)
        if _DECIMAL_COMMA.fullmatch(body):
            meant = "-" * negative + body.replace(".", "").replace(" ", "").replace(",", ".")
            raise NumberError(f"Did you mean {meant}? Use a point for decimals: a comma only separates thousands.")
    raise NumberError(f"{quote(typed)} is not a number. Write it in digits, such as 1,250 or 74.20.")


def _too_fine(typed: str, negative: bool, whole: str, fraction: str, places: int) -> str:
    rule = "is not a whole number" if places == 0 else f"has more than {places} decimal place{'s' * (places > 1)}"
    if places >= MAX_PLACES - 5:
        return f"{quote(typed)} {rule}."
    below = Decimal(f"{whole or 0}.{fraction[:places]}")
    above = below + Decimal(1).scaleb(-places)
    low, high = (-above, -below) if negative else (below, above)
    return f"{quote(typed)} {rule}. Did you mean {low:,f} or {high:,f}?"
