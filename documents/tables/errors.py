"""What is wrong with a table, by row and column."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

_SHOWN = 20
_ROWS_NAMED = 5
# What differs between two faults of one kind: the cell's text, figures, and the names of months and zones.
_PARTICULARS = re.compile(r"“[^”]*”|[-+$]?\d[\d,.]*|(?<=[:\d] )[A-Z]\w+")


@dataclass(frozen=True)
class Problem:
    """`row` counts as a spreadsheet does, from 1 and with the header. Both places are None for the file as a whole."""

    cause: str
    row: int | None = None
    column: str | None = None
    option: str = ""  # How `downtick check` takes the choice that resolves it.

    def __str__(self) -> str:
        places = [f"row {self.row}"] * (self.row is not None) + [f"column {self.column}"] * bool(self.column)
        place = ", ".join(places)
        return f"{place[0].upper()}{place[1:]}: {self.cause}" if place else self.cause


class TableError(ValueError):
    """The table cannot be used. `problems` and `messages` hold every fault in row order; `str()` is the summary."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        found = [Problem(problems)] if isinstance(problems, str) else problems
        self.problems = tuple(sorted(found, key=lambda problem: problem.row or 0))
        super().__init__(self.problems)

    @property
    def messages(self) -> list[str]:
        return [str(problem) for problem in self.problems]

    def summary(self, *, options: bool = False) -> list[str]:
        """Each cause once, with its count and its first rows. `options` adds what resolves it on the command line."""
        kinds: dict[tuple[str | None, str], list[Problem]] = {}
        for problem in self.problems:
            kinds.setdefault((problem.column, _PARTICULARS.sub("", problem.cause)), []).append(problem)
        lines = []
        for first, *others in list(kinds.values())[:_SHOWN]:
            line = str(first)
            if others:
                rows = ", ".join(str(problem.row) for problem in [first, *others][:_ROWS_NAMED])
                line += f" {len(others) + 1:,} rows have this fault: {rows}{'…' if others[_ROWS_NAMED - 1 :] else '.'}"
            lines.append(f"{line} Use {first.option}." if options and first.option else line)
        if len(kinds) > _SHOWN:
            lines.append(f"There are {len(kinds) - _SHOWN:,} more causes.")
        return lines

    def __str__(self) -> str:
        return "\n".join(self.summary())


class Doubt(ValueError):
    """A cell's fault that a choice resolves."""

    def __init__(self, cause: str, option: str) -> None:
        super().__init__(cause)
        self.option = option
