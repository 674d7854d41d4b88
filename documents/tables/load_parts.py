"""Several rows for each hour, one for each zone or area: naming the column that tells them apart, and adding them."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import combinations, islice, repeat
from math import comb
from operator import contains
from shlex import quote as shell_quote

from documents.numbers import quote
from documents.tables.choices import squash
from documents.tables.errors import Problem, TableError
from documents.tables.limits import MAX_LABELS
from documents.tables.load_columns import holds_figures, time_like
from documents.tables.row_filter import some_of
from documents.tables.table import Table

Part = tuple[str, ...]  # A row's cells in the columns that are summed.
Loads = dict[datetime, Decimal]

_TOTAL = re.compile(
    r"(pjm)?rto(total|combined)?|pjm|.*totals?|total.*|system|all(zones|areas)?|sum|pjm.*region|ercot|miso|nyca"
)
_STATUS = re.compile(r"(is)?(verified|final|estimated)|status|quality|.*flag|notes?|comments?|remarks?|clock|timezone")
_PLACE = re.compile(r"zone|area|region|comp|utility|class|node|name|id$")
_CLOSE = Decimal("0.001")
_HOURS_COMPARED = 744
_MOST_GROUPS, _LONGEST_RUN = 5_000, 20


def label_columns(table: Table) -> list[int]:
    """The columns that could name whose load a row holds."""
    taken = time_like(table) | set(table.columns.values()) | set(table.matches.get("hours", ()))
    return [
        index
        for index, title in enumerate(table.titles)
        if title
        and index not in taken
        and not _STATUS.fullmatch(squash(title))
        and (not holds_figures(table, index) or re.search(r"(id|code|number|zone|area)$", squash(title)))
    ]


def refuse_mixed_rows(table: Table, labels: list[int], clashes: Sequence[tuple[int, int]]) -> None:
    """`clashes` are pairs of rows for one hour. Raises if a column tells most of them apart."""
    sample = [(table.lines[a], table.lines[b]) for a, b in clashes[:: len(clashes) // 500 + 1]]
    telling = [
        column for column in labels if 2 * sum(a.cell(column) != b.cell(column) for a, b in sample) > len(sample)
    ]
    telling = [column for column in telling if table.titles[column] in table.reading.labels]
    if telling:
        first = ", ".join(str(number) for number in sorted({table.lines[row].number for _, row in clashes[:75]})[:3])
        raise _mixed(
            table, telling, f"{len({row for _, row in clashes}):,} rows repeat an hour (first {first}), because"
        )


def _mixed(table: Table, columns: list[int], opening: str) -> TableError:
    finest, *coarser = sorted(columns, key=lambda column: (-len(set(table.texts(column))), -column))
    title, values = table.titles[finest], [text for text in dict.fromkeys(table.texts(finest)) if text]
    cause = f"{opening} this column holds {some_of(values)}. Keep one of them, or add them up."
    option = f"--where {shell_quote(f'{title}={values[0]}')} or --sum {shell_quote(title)}"
    if coarser:
        cause += f" The rows also differ in {some_of([table.titles[column] for column in coarser])}."
        wider = table.titles[coarser[0]]
        option += f", with --where {shell_quote(f'{wider}=VALUE')} or --sum {shell_quote(wider)}"
    return TableError([Problem(cause, column=table.label(finest), option=option)])


def warn_of_several_places(table: Table, labels: list[int]) -> None:
    for title in (table.titles[column] for column in labels):
        if _PLACE.search(squash(title)) and title in table.reading.labels and not table.reading.choices.where:
            values = some_of(table.reading.labels[title])
            table.reading.warnings.append(f"{quote(title)} holds {values}, which are read as one load.")


def add_up(table: Table, parts: dict[Part, Loads], summed: list[int], labels: list[int]) -> Loads:
    """An hour that lacks one of its parts is a gap, and a total is never added to its parts."""
    totals = [part for part in parts if any(_TOTAL.fullmatch(squash(cell)) for cell in part)]
    if len(totals) == len(parts) > 1:
        cause = f"These are all totals, and may overlap: {some_of([_name(part) for part in totals])}. Keep one."
        raise TableError([Problem(cause, column=table.label(summed[0]), option="--where TITLE=VALUE")])
    totals = totals if len(parts) > 1 else []
    kept = {part: loads for part, loads in parts.items() if part not in totals}
    regions = [part for part in kept if len(part) == 1 and squash(part[0]).endswith("region")]
    for unnamed in dict.fromkeys([*_totals_by_figures(kept), *(regions if len(regions) < len(kept) / 2 else [])]):
        totals.append(unnamed)
        del kept[unnamed]
    _refuse_other_differences(table, kept, summed, labels)
    if totals:
        names = some_of([_name(part) for part in totals])
        table.reading.warnings.append(f"Left out of the sum, as a total of other rows: {names}.")
    table.notes.append(f"Added up for each hour: {some_of([_name(part) for part in kept], 40)}.")
    every = list(kept.values())
    whole = set(every[0]).intersection(*every[1:])
    if partial := len(set().union(*every)) - len(whole):
        short = some_of([_name(part) for part, loads in kept.items() if len(loads) < len(whole) + partial])
        table.reading.warnings.append(f"Hours left out because they have no load for {short}: {partial:,}.")
    starts = list(whole)
    columns = (map(loads.__getitem__, starts) for loads in every)
    return {start: sum(values, Decimal(0)) for start, values in zip(starts, zip(*columns, strict=True), strict=True)}


def _name(part: Part) -> str:
    return " ".join(dict.fromkeys(part))


def _totals_by_figures(parts: dict[Part, Loads]) -> list[Part]:
    """The parts that equal the sum of two or more others, hour after hour, whatever their names."""
    every = list(parts.values())
    shared = (start for start in every[0] if all(map(contains, every, repeat(start))))
    if len(every) < 3 or not (hours := list(islice(shared, _HOURS_COMPARED))):
        return []

    def is_sum(total: Loads, group: Sequence[Loads]) -> bool:
        return all(abs(total[at] - sum(loads[at] for loads in group)) <= total[at] * _CLOSE for at in hours)

    largest = max(parts, key=lambda part: parts[part][hours[0]])
    found = [largest] * is_sum(parts[largest], [loads for loads in every if loads is not parts[largest]])
    # A zone among its own areas and other zones. Flat loads could add up by chance, and tiny ones fit any sum.
    first = [float(loads[hours[0]]) for loads in every]
    sums = sorted((sum(map(first.__getitem__, group)), group) for group in _groups(len(every)))
    for at, (part, load) in enumerate(zip(parts, first, strict=True)):
        if part in found or len({parts[part][start] for start in hours[:24]}) < 3:
            continue
        margin = load * float(_CLOSE)
        near = sums[bisect_left(sums, (load - margin,)) : bisect_left(sums, (load + margin,))]
        groups = (group for _, group in near if at not in group and min(map(first.__getitem__, group)) > margin)
        if any(is_sum(parts[part], [every[each] for each in group]) for group in groups):
            found.append(part)
    return found


def _groups(count: int) -> Iterator[tuple[int, ...]]:
    """Positions that may make up a subtotal: any few, or any run of neighbors."""
    for size in range(2, min(count, _LONGEST_RUN + 1)):
        if comb(count, size) <= _MOST_GROUPS:
            yield from combinations(range(count), size)
        else:
            yield from (tuple(range(start, start + size)) for start in range(min(count - size + 1, MAX_LABELS)))


def _refuse_other_differences(table: Table, kept: dict[Part, Loads], summed: list[int], labels: list[int]) -> None:
    """Summing the areas of a file must not quietly sum its zones too. Once zones are summed, their regions follow."""
    others = [column for column in labels if column not in summed and table.titles[column] in table.reading.labels]
    if len(summed) > 1 or len(kept) < 2 or not others:
        return
    differing, names = [], table.texts(summed[0])
    for column in others:
        pairs = {(name, value) for name, value in set(zip(names, table.texts(column), strict=True)) if (name,) in kept}
        # A column that changes within one part, such as the day of the week, does not name a place.
        if (
            len(pairs) == len(kept)
            and len({value for _, value in pairs}) > 1
            and not _is_alias(pairs, table.titles[column])
        ):
            differing.append(column)
    if differing:
        raise _mixed(table, differing, f"The rows differ in more than {quote(table.titles[summed[0]])}:")


def _is_alias(pairs: set[tuple[str, str]], title: str) -> bool:
    """Whether the column only gives each part's code or long name."""
    return len({value for _, value in pairs}) == len(pairs) and bool(re.search("(id|code|name|number)$", squash(title)))
