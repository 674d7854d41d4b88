"""Loads rulebooks: the built-in ones, an auction's stored text, and a manager's upload."""

import codecs
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from auction.rulebook.problems import Problem, RulebookError, locate, parse, refusal, unknown, validate
from auction.rulebook.schema import Rulebook
from auction.rulebook.sections import sections

MAX_BYTES = 256 * 1024

_BUILTIN = Path(__file__).resolve().parent.parent / "rulebooks"
_TOO_LARGE = f"A rulebook can be at most {MAX_BYTES // 1024} KB."


@cache
def builtin_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _BUILTIN.glob("*.toml")))


@cache
def builtin_text(name: str) -> str:
    if name not in builtin_names():
        raise refusal(unknown("rulebook", name, builtin_names()))
    return (_BUILTIN / f"{name}.toml").read_text(encoding="utf-8")


def builtin(name: str) -> Rulebook:
    return load(builtin_text(name))


@lru_cache(maxsize=64)
def load(text: str) -> Rulebook:
    """The rulebook in `text`. Other apps' tables are left unread until `Rulebook.section` asks for them."""
    tables = _tables(text)
    own = {key: value for key, value in tables.items() if not _belongs_to_another_app(key, value)}
    rulebook = validate(Rulebook, own, text)
    rulebook._text = text
    return rulebook


def check(text: str) -> Rulebook:
    """`load`, for an upload: every section must be right too, and no table may be unknown."""
    tables = _tables(text)
    problems: list[Problem] = []
    try:
        load(text)
    except RulebookError as error:
        problems += error.problems
    unknown_tables = []
    for key, value in tables.items():
        if key in sections():
            try:
                validate(sections()[key], value, text, (key,))
            except RulebookError as error:
                problems += error.problems
        elif _belongs_to_another_app(key, value):
            unknown_tables.append(((key,), unknown("table", key, ["products", "seasons", "clock", *sections()])))
    if unknown_tables:
        problems += locate(text, unknown_tables)
    if problems:
        raise RulebookError(problems)
    return load(text)


def decode(data: bytes) -> str:
    """An uploaded file's text, however an editor saved it, with plain line ends."""
    if len(data) > MAX_BYTES:
        raise refusal(_TOO_LARGE)
    try:
        text = _as_text(data)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise refusal("This is not a text file. Save the rulebook as plain text, in UTF-8.")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _as_text(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if 0 in data[:2]:  # a TOML file opens with an ASCII character, so this is UTF-16 without its mark
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252")  # what older Windows editors call ANSI


def _tables(text: str) -> dict[str, Any]:
    if len(text) > MAX_BYTES:
        raise refusal(_TOO_LARGE)
    return parse(text)


def _belongs_to_another_app(key: str, value: Any) -> bool:
    is_table = isinstance(value, dict) or (isinstance(value, list) and bool(value) and isinstance(value[0], dict))
    return key not in Rulebook.model_fields and (is_table or key in sections())
