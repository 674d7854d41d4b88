"""How the verifier says what is wrong. Everything it reads is untrusted."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from clearing import json_text
from clearing.fields import ScenarioError
from documents.record.chain import canonical

Json = dict[str, Any]

_ABSENT = object()


class RecordError(Exception):
    """The first thing that is wrong, as one sentence."""


def require(condition: object, problem: str) -> None:
    if not condition:
        raise RecordError(problem)


@contextmanager
def reading(what: object) -> Iterator[None]:
    """Blame `what` if a value in it is missing or of the wrong type."""
    try:
        yield
    except ScenarioError as error:
        raise RecordError(f"{what} is malformed: {error}") from None
    except KeyError as error:
        raise RecordError(f"{what} lacks {error}") from None
    except RecursionError:
        raise RecordError(f"{what} is nested too deeply") from None
    except (TypeError, ValueError, AttributeError, IndexError, ArithmeticError):
        raise RecordError(f"{what} holds a value of the wrong kind") from None


def parse(content: bytes, what: object) -> Json:
    """A JSON object that every reader would read alike: no repeated key, no NaN."""

    def refuse(problem: str) -> NoReturn:
        raise RecordError(f"{what} {problem}")

    def refuse_repeat(key: str, members: Json) -> NoReturn:
        refuse(f"repeats the key {key!r}")

    try:
        value = json_text.loads(content, refuse_repeat, parse_constant=lambda word: refuse(f"holds {word}"))
    except RecursionError:
        refuse("is nested too deeply")
    except json.JSONDecodeError as error:
        refuse(f"is not JSON at line {error.lineno}, column {error.colno}")
    except ValueError:
        refuse("is not JSON")
    if not isinstance(value, dict):
        refuse("is not a JSON object")
    return value


def require_same(found: Any, expected: Any, problem: str) -> None:
    """Compare as JSON, in which 1, 1.0 and true all differ, and name the first place that differs."""
    if _same(found, expected):
        return
    path = ""
    while True:
        if isinstance(found, dict) and isinstance(expected, dict):
            places = [(f".{key}", found.get(key, _ABSENT), expected.get(key, _ABSENT)) for key in found | expected]
        elif isinstance(found, list) and isinstance(expected, list):
            pairs = zip([*found, _ABSENT], [*expected, _ABSENT], strict=False)
            places = [(f"[{index}]", *pair) for index, pair in enumerate(pairs)]
        else:
            place = path.removeprefix(".") or "it"
            raise RecordError(f"{problem}: {place} is {_shown(found)}, but should be {_shown(expected)}")
        step, found, expected = next(place for place in places if not _same(place[1], place[2]))
        path += step


def _same(one: Any, other: Any) -> bool:
    return one is other or (one == other and canonical(one) == canonical(other))


def _shown(value: Any) -> str:
    text = "absent" if value is _ABSENT else canonical(value)
    return text if len(text) <= 70 else f"{text[:70]}..."
