"""What a rulebook's keys are called on a page. A key that is not listed goes by its own name."""

import tomllib
from functools import cache
from pathlib import Path

from auction.rulebook.base import KeyPath


@cache
def _labels() -> dict[str, str]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def label(path: KeyPath) -> str:
    """The longest ending of the key that is listed wins."""
    if isinstance(path[-1], int):
        return f"Row {path[-1] + 1}"
    names = [part for part in path if isinstance(part, str)]
    endings = (".".join(names[start:]) for start in range(len(names)))
    return next((_labels()[each] for each in endings if each in _labels()), names[-1].replace("_", " ").capitalize())


def full_label(path: KeyPath, *, in_topic: bool = False) -> str:
    first = 2 if in_topic and len(path) > 1 else 1
    return " › ".join(label(path[:end]) for end in range(first, len(path) + 1))
