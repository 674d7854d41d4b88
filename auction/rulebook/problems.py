"""Reads TOML into models, and names every mistake by key and line."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from decimal import Decimal
from difflib import get_close_matches
from itertools import islice
from typing import Any, NamedTuple, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from auction.rulebook.base import KeyPath, Mistake
from auction.rulebook.lines import key_lines

Model = TypeVar("Model", bound=BaseModel)

MAX_PROBLEMS = 50
MAX_ENTRIES = 10_000

MISSING = "This key is missing."
_WHOLE = "Write a whole number, without quotes."
_NUMBER = "Write a plain number such as 74.25, without a currency sign, a percent sign or commas."
_LIST = "Write a list here: values in [square brackets], or tables under [[double brackets]]."
_TABLE = "Write a table of keys here: one [heading], or keys in {braces}."
_MESSAGES = {
    "missing": MISSING,
    "int_type": _WHOLE,
    "bool_type": "Write true or false, in lower case and without quotes.",
    "string_type": "Write text in double quotes.",
    "date_type": "Write a date such as 2027-06-01, without quotes.",
    "decimal_type": _NUMBER,
    "decimal_parsing": _NUMBER,
    "finite_number": _NUMBER,
    "decimal_max_places": "Use at most {decimal_places} decimal places.",
    "tuple_type": _LIST,
    "list_type": _LIST,
    "model_type": _TABLE,
    "dict_type": _TABLE,
    "literal_error": "Write {expected}.",
    "greater_than": "This must be more than {gt}.",
    "greater_than_equal": "This must be at least {ge}.",
    "less_than": "This must be less than {lt}.",
    "less_than_equal": "This must be at most {le}.",
    "string_pattern_mismatch": "Use only letters, digits and hyphens, at most 40 of them.",
    "string_too_short": "This cannot be empty.",
    "string_too_long": "Use at most {max_length} characters.",
    "too_short": "List at least {min_length}.",
    "too_long": "List at most {max_length}.",
}
# tomllib's time and memory grow with the square of the number of parts in a dotted key.
_ENDLESS_KEY = re.compile(r"""^[ \t\[]*+(?:(?:[\w-]++|"(?:\\.|[^"\\\n])*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){20}""", re.M)
_MISTYPED_KEY = re.compile(r"\s*([\w.-]+)\s*[=:]")


class Problem(NamedTuple):
    """`key` is dotted and counts list items from 1 (`products[2].target`); it is empty for the file as a whole."""

    key: str
    line: int
    message: str

    def __str__(self) -> str:
        return f"Line {self.line}{', ' if self.key else ''}{self.key}: {self.message}"


class RulebookError(ValueError):
    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = sorted(problems, key=lambda problem: problem.line)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(message: str, line: int = 1) -> RulebookError:
    return RulebookError([Problem("", line, message)])


def parse(text: str) -> dict[str, Any]:
    if sum(map(text.count, "=,[")) > MAX_ENTRIES:
        raise refusal(f"A rulebook can have at most about {MAX_ENTRIES:,} keys and values.")
    if match := _ENDLESS_KEY.search(text):
        raise refusal("This key has too many parts.", text.count("\n", 0, match.start()) + 1)
    try:
        tables = tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        first = _syntax_problem(text, str(error))
        raise RulebookError([first, *islice(_later_syntax_problems(text, first.line), MAX_PROBLEMS - 1)]) from None
    except RecursionError:
        raise refusal("Lists or tables are nested too deeply.") from None
    except (ValueError, ArithmeticError):
        raise refusal("A number in the file is far too large.") from None
    if not tables:
        raise refusal("The file is empty. Start from a copy of a built-in rulebook.")
    return tables


def _later_syntax_problems(text: str, after: int) -> Iterator[Problem]:
    """tomllib stops at the first, so each later line that holds a key or a row is tried by itself."""
    if '"""' in text or "'''" in text:
        return  # A line may be part of a longer text.
    for line, row in enumerate(text.split("\n")[after:], after + 1):
        is_row = row.lstrip().startswith("{")
        if (is_row or _MISTYPED_KEY.match(row)) and row.count("[") <= row.count("]"):
            try:
                tomllib.loads(f"rows = [{row}\n]" if is_row else row + "\n")
            except tomllib.TOMLDecodeError as error:
                yield _syntax_problem(row, str(error))._replace(line=line)
            except (RecursionError, ValueError):
                continue  # Reported once the syntax is right.


def _syntax_problem(text: str, error: str) -> Problem:
    cause, _, place = error.rpartition(" (at ")
    rows = text.rstrip("\n").split("\n")
    found = re.match(r"line (\d+)", place)
    line = min(int(found[1]), len(rows)) if found else len(rows)
    key = _MISTYPED_KEY.match(rows[line - 1])
    if cause.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        message = "This key or heading appears twice."
    elif "\N{NO-BREAK SPACE}" in rows[line - 1].partition('"')[0].partition("#")[0]:
        message = "This line has a no-break space, as in text copied from a web page. Retype its spaces."
    else:
        message = (
            f"This is not valid TOML ({cause[:100]}). "
            'Values look like "text", 1250.50, true or 2027-06-01, with straight quotes and no commas in numbers.'
        )
    return Problem(key[1][:100] if key else "", line, message)


def validate(model: type[Model], data: Any, text: str, prefix: KeyPath = ()) -> Model:
    """`data`, which stands at `prefix` in `text`, as a `model`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise RulebookError(locate(text, _explain(model, error.errors()), prefix)) from None


def locate(text: str, mistakes: Iterable[tuple[KeyPath, str]], prefix: KeyPath = ()) -> list[Problem]:
    """A key that is not in the text gets the line of the nearest table around it."""
    lines = key_lines(text)
    problems = []
    for below, message in islice(mistakes, MAX_PROBLEMS):
        path = (*prefix, *below)
        line = next((lines[path[:end]] for end in range(len(path), 0, -1) if path[:end] in lines), 1)
        problems.append(Problem(dotted(path), line, message))
    return problems


def dotted(path: KeyPath) -> str:
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part[:100]}" for part in path).removeprefix(".")


def unknown(noun: str, name: str, known: Iterable[str]) -> str:
    choices = sorted(known)
    if near := get_close_matches(name[:100].lower(), choices, n=1):
        return f"Unknown {noun}. Did you mean {near[0]}?"
    return f"Unknown {noun}. The choices here are: {', '.join(choices)}."


def _explain(model: type[BaseModel], errors: list[ErrorDetails]) -> Iterator[tuple[KeyPath, str]]:
    parents = {error["loc"][:end] for error in errors for end in range(len(error["loc"]))}
    for error in errors:
        path, kind, context = error["loc"], error["type"], error.get("ctx", {})
        if kind == "too_short" and path in parents:
            continue  # the list only looks short because its items were refused
        if kind == "extra_forbidden":
            yield path, unknown("key", str(path[-1]), _keys_at(model, path[:-1]))
        elif isinstance(cause := context.get("error"), ValueError):
            yield ((*path, *cause.path) if isinstance(cause, Mistake) else path), str(cause)
        else:
            yield path, _MESSAGES[kind].format(**context) if kind in _MESSAGES else f"{error['msg']}."


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def _keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    for part in path:
        if isinstance(part, str) and part in model.model_fields:
            model = next(_models_in(model.model_fields[part].annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]
