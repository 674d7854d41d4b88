"""Other decrement tables to compare. They are written as in a rulebook, so the best one can be copied into it."""

import re

from auction.rulebook import Clock, Decrements, RulebookError
from auction.rulebook.problems import locate, parse, refusal, validate

HEADING = "[clock.decrements]"
HAS_HEADING = re.compile(r"^\s*\[+\s*clock\b", re.MULTILINE)
LIMITS = ("least_percent", "most_percent")


def read(text: str, rules: Clock) -> Decrements:
    """The keys under the heading, or a whole rulebook. A key left out stays as `rules` has it."""
    if HAS_HEADING.search(text):
        return _read(text, rules)
    try:
        return _read(f"{HEADING}\n{text}", rules)
    except RulebookError as error:
        raise RulebookError(each._replace(line=max(1, each.line - 1)) for each in error.problems) from None


def write(decrements: Decrements) -> str:
    rows = [
        f"  {{ from_round = {step.from_round}, from_excess = {step.from_excess}, percent = {step.percent} }},"
        for step in decrements.table
    ]
    return "\n".join([f'excess_in = "{decrements.excess_in}"', "table = [", *rows, "]"])


def _read(text: str, rules: Clock) -> Decrements:
    clock = parse(text).get("clock")
    given = clock.get("decrements") if isinstance(clock, dict) else None
    if not isinstance(given, dict) or "table" not in given:
        raise refusal("Give the rows as table = [{ from_round = 1, from_excess = 0, percent = 1.5 }].")
    own = rules.decrements.model_dump()
    # The whole clock is checked, since a published table must also fit the published ranges.
    other = validate(Clock, rules.model_dump() | {"decrements": own | given}, text, ("clock",)).decrements
    if moved := [key for key in LIMITS if getattr(other, key) != own[key]]:
        mistakes = [((key,), f"The limits stay as they are, and this one is {own[key]}.") for key in moved]
        raise RulebookError(locate(text, mistakes, ("clock", "decrements")))
    return other
