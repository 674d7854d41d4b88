"""Long-term credit ratings from S&P, Moody's and Fitch on one scale. Nothing here needs Django."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import PlainValidator

Agency = Literal["sp", "moodys", "fitch"]
# "second-best" is the lower of two ratings, and the lower of the two highest of three.
Split = Literal["best", "second-best", "worst"]

AGENCIES: dict[Agency, str] = {"sp": "S&P", "moodys": "Moody's", "fitch": "Fitch"}
SPLITS: dict[Split, str] = {
    "best": "The highest rating counts",
    "second-best": "The lower of two counts, or the middle one of three",
    "worst": "The lowest rating counts",
}

# Worst first, so that a better rating has the higher notch.
_SCALE = (
    ("D", "D"), ("C", "C"), ("CC", "Ca"),
    ("CCC-", "Caa3"), ("CCC", "Caa2"), ("CCC+", "Caa1"),
    ("B-", "B3"), ("B", "B2"), ("B+", "B1"),
    ("BB-", "Ba3"), ("BB", "Ba2"), ("BB+", "Ba1"),
    ("BBB-", "Baa3"), ("BBB", "Baa2"), ("BBB+", "Baa1"),
    ("A-", "A3"), ("A", "A2"), ("A+", "A1"),
    ("AA-", "Aa3"), ("AA", "Aa2"), ("AA+", "Aa1"),
    ("AAA", "Aaa"),
)  # fmt: skip
_NOTCHES = {name.upper(): notch for notch, names in enumerate(_SCALE) for name in names} | {"SD": 0, "RD": 0}
_UNRATED = {"", "-", "NR", "WR", "WD", "NA", "N/A", "NONE", "UNRATED", "NOTRATED"}


class RatingError(ValueError):
    pass


@dataclass(frozen=True, order=True)
class Rating:
    """A better rating is greater: `parse("BBB-") > parse("Ba1")`."""

    notch: int

    def __str__(self) -> str:
        return self.spelled("sp")

    def spelled(self, agency: Agency) -> str:
        return _SCALE[self.notch][agency == "moodys"]


def parse(text: str | None) -> Rating | None:
    """Read a rating in any agency's spelling, whatever its case, spaces or kind of dash. None means not rated."""
    typed = (text or "").strip()
    name = "".join(_plain(character) for character in unicodedata.normalize("NFKC", typed[:40])).upper()
    if name in _UNRATED:
        return None
    if name not in _NOTCHES:
        raise RatingError(f'"{typed[:40]}" is not a long-term rating. Write one such as BBB- or Baa3, or NR for none.')
    return Rating(_NOTCHES[name])


def combine(ratings: Iterable[Rating | None], split: Split) -> Rating | None:
    """The one rating that counts when the agencies differ. None if no agency gives one."""
    best_first = sorted((rating for rating in ratings if rating is not None), reverse=True)
    if not best_first:
        return None
    return {"best": best_first[0], "second-best": best_first[:2][-1], "worst": best_first[-1]}[split]


def _plain(character: str) -> str:
    category = unicodedata.category(character)
    if character == "−" or category == "Pd":
        return "-"
    return "" if character.isspace() or category == "Cf" else character


def _from_rulebook(value: object) -> Rating:
    rating = parse(value) if isinstance(value, str) else None
    if rating is None:
        raise RatingError('Write a rating in quotes, such as "BBB-".')
    return rating


RatingValue = Annotated[Rating, PlainValidator(_from_rulebook)]  # For a key of a rulebook.
