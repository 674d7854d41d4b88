"""Lays out the tables of a PDF: figures keep to one line, and text wraps in the room that is left."""

import re
from collections.abc import Sequence
from typing import Any

from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import LongTable

from documents import fonts
from documents.cells import Cell, Column, Row, as_columns, show
from documents.pdf_style import INK, MUTED, RULE, SHADE, paragraph, text_style

_FIGURE = re.compile(r"[-−+(]?\$?[-−]?\d[\d,]*(\.\d+)?\)? ?(%|MWh?|/MWh|/MW-day)?")
_NO_VALUE = {"", "-", "–", "—", "n/a"}
_SIZES = (9, 8, 7, 6, 5)
_LONGEST_UNBROKEN = 14  # In ems. A longer word, such as a hash, may be split.


def facts(pairs: Sequence[tuple[str, Cell]], room: float) -> LongTable:
    label_style, value_style = text_style(9.5, textColor=MUTED), text_style(9.5)
    labels = min(max(_width(fonts.drawable(label), fonts.REGULAR) for label, _ in pairs) * 9.5 + 24, room * 0.45)
    cells = [[paragraph(label, label_style), paragraph(show(value), value_style)] for label, value in pairs]
    return _long_table(cells, [labels, room - labels], [("LEFTPADDING", (0, 0), (0, -1), 0)], header=False)


def table(titles: Sequence[str | Column], rows: Sequence[Row], total: Row | None, room: float) -> LongTable:
    body = [*rows, total] if total else rows
    columns = as_columns(titles, body)
    texts = [[fonts.drawable(column.title) for column in columns]]
    for row in body:
        padded = [*row, *[None] * (len(columns) - len(row))]
        texts.append([fonts.drawable(show(value, column)) for value, column in zip(padded, columns, strict=True)])
    bold = {0, len(texts) - 1} if total else {0}
    faces = [fonts.BOLD if number in bold else fonts.REGULAR for number in range(len(texts))]
    right = [
        column.align == "right" if column.align else _all_figures([row[index] for row in texts[1 : len(rows) + 1]])
        for index, column in enumerate(columns)
    ]
    size, widths = _fit(texts, faces, room)

    def cell(text: str, number: int, index: int) -> Any:
        if "\n" not in text and (_width(text, faces[number]) + 1) * size <= widths[index]:
            return text  # Plain strings are drawn as they are, and much faster than paragraphs.
        return paragraph(text, text_style(size, bold=number in bold, alignment=TA_RIGHT if right[index] else TA_LEFT))

    commands: list[Any] = [
        ("FONT", (0, 0), (-1, -1), fonts.REGULAR, size, size * 1.35),
        ("TEXTCOLOR", (0, 0), (-1, -1), INK),
        ("LEFTPADDING", (0, 0), (-1, -1), size / 2),
        ("RIGHTPADDING", (0, 0), (-1, -1), size / 2),
        ("BACKGROUND", (0, 0), (-1, 0), SHADE),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        *(("FONTNAME", (0, number), (-1, number), fonts.BOLD) for number in bold),
        *(("ALIGN", (index, 0), (index, -1), "RIGHT") for index in range(len(columns)) if right[index]),
    ]
    if total:
        commands.append(("LINEABOVE", (0, len(body)), (-1, len(body)), 0.9, INK))
    cells = [[cell(text, number, index) for index, text in enumerate(row)] for number, row in enumerate(texts)]
    return _long_table(cells, widths, commands, header=True)


def _long_table(cells: list[list[Any]], widths: list[float], commands: list[Any], *, header: bool) -> LongTable:
    shared: list[Any] = [
        ("FONTNAME", (0, 0), (-1, -1), fonts.REGULAR),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE),
    ]
    # splitInRow lets a row that is taller than a page run on.
    return LongTable(
        cells, widths, style=shared + commands, repeatRows=int(header), splitInRow=40, spaceBefore=2, spaceAfter=10
    )


def _all_figures(texts: list[str]) -> bool:
    values = [text for text in texts if text not in _NO_VALUE]
    return bool(values) and all(_FIGURE.fullmatch(text) for text in values)


def _width(text: str, face: str) -> float:
    return max(stringWidth(line, face, 1) for line in text.split("\n"))


def _fit(texts: list[list[str]], faces: list[str], room: float) -> tuple[float, list[float]]:
    """The largest type in which no word need be split, and the columns' widths in it."""
    least, full = [], []
    for column in zip(*texts, strict=True):
        cells = set(zip(column, faces, strict=True))
        longest_word = max((_width(word, face) for text, face in cells for word in text.split()), default=1)
        least.append(min(longest_word, _LONGEST_UNBROKEN) + 1.1)
        full.append(max(least[-1], max(_width(text, face) for text, face in cells) + 1.1))
    size = next((size for size in _SIZES if sum(least) * size <= room), room / sum(least))
    spare = room / size - sum(least)
    widths = list(least)
    # Columns that need little get it first, so that dates stay on one line and only prose wraps.
    for served, index in enumerate(sorted(range(len(full)), key=lambda index: full[index] - least[index])):
        extra = min(full[index] - least[index], spare / (len(full) - served))
        widths[index] += extra
        spare -= extra
    return size, [width * room / sum(widths) for width in widths]
