"""What is wrong with a table, by row and column."""

from collections.abc import Iterable
from dataclasses import dataclass

_SHOWN = 20


@dataclass(frozen=True)
class Problem:
    """`row` counts as a spreadsheet does, from 1 and with the header. Both places are None for the file as a whole."""

    cause: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        places = [f"row {self.row}"] * (self.row is not None) + [f"column {self.column}"] * bool(self.column)
        place = ", ".join(places)
        return f"{place[0].upper()}{place[1:]}: {self.cause}" if place else self.cause


class TableError(ValueError):
    """The table cannot be used. `problems` and `messages` hold every fault in row order; `str()` gives the first 20."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        found = [Problem(problems)] if isinstance(problems, str) else problems
        self.problems = tuple(sorted(found, key=lambda problem: problem.row or 0))
        super().__init__(self.problems)

    @property
    def messages(self) -> list[str]:
        return [str(problem) for problem in self.problems]

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_SHOWN]]
        if len(self.problems) > _SHOWN:
            lines.append(f"There are {len(self.problems) - _SHOWN:,} more.")
        return "\n".join(lines)
