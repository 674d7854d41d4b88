"""Word documents (docx) from the blocks of `documents.pdf`. Text and tables can be edited, and charts are pictures."""

import io
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.shared import Pt

from documents.cells import Column, Row, as_columns, as_figure, clean_text, show
from documents.charts import Chart
from documents.charts.bitmap import to_png
from documents.pdf import Block, Facts, Heading, PageBreak, Paragraph, SmallChart, Table

_MARGIN = 54
_ROOM = 612 - 2 * _MARGIN


def render(title: str, blocks: Iterable[Block], *, subtitle: str = "", footer: str = "") -> bytes:
    """US Letter, with `footer` (or the title) on each page."""
    document = docx.Document()
    about = document.core_properties
    about.title, about.author, about.last_modified_by, about.comments = clean_text(title), "Downtick", "", ""
    about.created = about.modified = datetime.now(UTC)
    font = document.styles["Normal"].font
    font.name, font.size = "Calibri", Pt(10)
    page = document.sections[0]
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Pt(_MARGIN)
    page.footer.paragraphs[0].text = clean_text(footer or title)
    document.add_heading(clean_text(title), 0)
    if subtitle:
        document.add_paragraph(clean_text(subtitle), "Subtitle")
    for block in blocks:
        _add(document, block)
    output = io.BytesIO()
    document.save(output)
    return output.getvalue()


def _add(document: Document, block: Block) -> None:
    match block:
        case Heading():
            document.add_heading(clean_text(block.text), block.level)
        case Paragraph():
            run = document.add_paragraph().add_run(clean_text(block.text))
            run.font.size = Pt(8.5) if block.small else None
        case Facts():
            _add_table(document, [Column(""), Column("", align="left")], block.pairs, has_header=False)
        case Table() if block.rows or block.total:
            rows = [*block.rows, *filter(None, [block.total])]
            _add_table(document, as_columns(block.columns, rows), rows, has_total=bool(block.total))
        case Table():
            document.add_paragraph(clean_text(block.empty))
        case Chart():
            _add_chart(document, block, to_png(block, _ROOM))
        case SmallChart():
            _add_chart(document, block.chart, to_png(block.chart, _ROOM, block.plot_height))
        case PageBreak():
            document.add_page_break()
        case _:
            raise TypeError(f"{type(block).__name__} is not a block of a document.")


def _add_chart(document: Document, chart: Chart, picture: bytes) -> None:
    document.add_paragraph(clean_text(chart.title), "Caption").paragraph_format.keep_with_next = True
    document.add_picture(io.BytesIO(picture), width=Pt(_ROOM))


def _add_table(
    document: Document, columns: list[Column], rows: Sequence[Row], *, has_header: bool = True, has_total: bool = False
) -> None:
    table = document.add_table(0, len(columns), "Table Grid")
    on_right = [
        column.align == "right"
        if column.align
        else any(as_figure(row[place]) is not None for row in rows if place < len(row))
        for place, column in enumerate(columns)
    ]
    lines: list[Row] = [[column.title for column in columns], *rows] if has_header else list(rows)
    for number, values in enumerate(lines):
        row, is_header = table.add_row(), has_header and number == 0
        if is_header:  # It repeats on each page. python-docx has no property for that.
            row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        for cell, value, column, is_right in zip(row.cells, values, columns, on_right, strict=False):
            paragraph = cell.paragraphs[0]
            run = paragraph.add_run(clean_text(show(value, column)))
            if is_header or (has_total and number == len(lines) - 1):
                run.bold = True
            if is_right:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    document.add_paragraph()
