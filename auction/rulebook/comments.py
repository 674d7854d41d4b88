"""A rulebook's comments, which say where each value comes from."""

from collections.abc import Callable

from auction.rulebook.lines import TOKEN

OUR_DEFAULT = "our default"


def by_line(text: str) -> dict[int, str]:
    """Each comment without its #. One inside quotes is no comment."""
    found, line = {}, 1
    for match in TOKEN.finditer(text):
        if match[0].startswith("#"):
            found[line] = match[0][1:].strip()
        line += match[0].count("\n")
    return found


def rewritten(text: str, rewrite: Callable[[int, str, bool], str]) -> str:
    """`rewrite` gets a comment's line, its words and whether it has the line to itself. An empty answer drops it."""
    rows: list[str | None] = list(text.split("\n"))
    for line, comment in by_line(text).items():
        row = rows[line - 1] or ""
        code = row[: row.rindex(comment) if comment else None].rstrip().removesuffix("#").rstrip()
        if (new := rewrite(line, comment, not code)) != comment:
            rows[line - 1] = f"{code}  # {new}".removeprefix("" if code else "  ") if new else code or None
    return "\n".join(row for row in rows if row is not None)
