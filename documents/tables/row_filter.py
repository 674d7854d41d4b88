"""Drops unwanted rows as a file streams past, so that they cost neither memory nor parsing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter

from documents.numbers import quote
from documents.tables.choices import squash
from documents.tables.limits import HEADER_WITHIN, MAX_LABELS

Row = tuple[int, Sequence[str]]


def same_label(text: str) -> str:
    return " ".join(text.split()).casefold()


def some_of(values: Sequence[str], most: int = 8) -> str:
    return ", ".join(map(quote, values[:most])) + (f" and {len(values) - most:,} more" if len(values) > most else "")


class RowFilter:
    """For one sheet. It starts to work below the first row that has all the titles."""

    def __init__(self, where: Mapping[str, Sequence[str]]) -> None:
        self.where = where
        self.dropped = 0
        self.unlabelled = 0  # Of those dropped. A spreadsheet saves merged cells so.
        self.seen: dict[str, dict[str, None]] = {}  # Each title's values, in the file's order.
        self._wanted = [set(map(same_label, values)) for values in where.values()]

    def apply(self, rows: Iterable[Row]) -> Iterator[Row]:
        rows, wanted, filled = iter(rows), [squash(title) for title in self.where], 0
        for row in rows:
            yield row
            if not any(row[1]):
                continue
            titles, filled = [squash(cell) for cell in row[1]], filled + 1
            if all(title in titles for title in wanted):
                self.seen = {title: {} for title in self.where}
                yield from self._below_header(rows, [titles.index(title) for title in wanted])
            elif filled > HEADER_WITHIN:
                yield from rows

    def _below_header(self, rows: Iterator[Row], indexes: list[int]) -> Iterator[Row]:
        cells_of, width = itemgetter(*indexes), max(indexes) + 1
        verdicts: dict[object, bool] = {}
        for row in rows:
            raw = row[1]
            if len(raw) < width:
                raw = [*raw, *[""] * width]
            keep = verdicts.get(cells_of(raw))
            if keep is None:
                cells = [raw[index].strip() for index in indexes]
                keep = self._keeps(cells)
                if all(cells):
                    verdicts[cells_of(raw)] = keep
                elif self._lacks_only_labels(cells) and sum(cell[:1].isdigit() for cell in raw) > 1:
                    self.unlabelled += 1
            # A row without a label or a digit is blank, or gives the units.
            if keep or not (raw[indexes[0]] or any(map(str.isdigit, "".join(raw)))):
                yield row
            else:
                self.dropped += 1

    def _lacks_only_labels(self, cells: list[str]) -> bool:
        return all(not cell or same_label(cell) in wanted for cell, wanted in zip(cells, self._wanted, strict=True))

    def _keeps(self, cells: list[str]) -> bool:
        for (title, seen), cell in zip(self.seen.items(), cells, strict=True):
            if cell and len(seen) < MAX_LABELS and squash(cell) != squash(title):
                seen[str(cell)] = None
        return all(same_label(cell) in wanted for cell, wanted in zip(cells, self._wanted, strict=True))
