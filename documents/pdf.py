"""PDF documents from a few kinds of block. All text is plain: markup is shown as typed, and a newline breaks the line.

render("Schedule of awards", [
    Heading("Winners"),
    Paragraph("Prices are in dollars per MWh."),
    Facts([("Auction", "Spring"), ("Tranches", 17)]),
    Table(["Supplier", Column("Price", places=2)], [["Acme", Decimal("61.5")]]),
    Chart(...),  # from documents.charts
], subtitle="Spring auction", footer="Confidential")  # bytes, to serve as PDF_TYPE
"""

import io
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from reportlab import platypus
from reportlab.lib import pagesizes
from reportlab.pdfgen.canvas import Canvas

from documents import fonts, pdf_style, pdf_tables
from documents.cells import Cell, Column, Row
from documents.charts import Chart
from documents.charts.drawing import to_drawing
from documents.pdf_style import paragraph

__all__ = [
    "PDF_TYPE",
    "Block",
    "Chart",
    "Column",
    "Facts",
    "Heading",
    "PageBreak",
    "Paragraph",
    "SmallChart",
    "Table",
    "render",
]

PDF_TYPE = "application/pdf"
_MARGIN = 54
# reportlab's fonts are shared and keep a read position while they are embedded.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1  # 1 or 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Facts:
    """Labels with their values, one pair a line."""

    pairs: Sequence[tuple[str, Cell]]


@dataclass(frozen=True)
class Table:
    """The header repeats on every page. `total` is a bold last row; `empty` stands in when there are no rows."""

    columns: Sequence[str | Column]
    rows: Sequence[Row]
    total: Row | None = None
    empty: str = "None."


@dataclass(frozen=True)
class SmallChart:
    """For a page that must hold more."""

    chart: Chart
    plot_height: float = 70


@dataclass(frozen=True)
class PageBreak:
    pass


Block = Heading | Paragraph | Facts | Table | Chart | SmallChart | PageBreak


def render(
    title: str, blocks: Iterable[Block], *, subtitle: str = "", footer: str = "", landscape: bool = False
) -> bytes:
    """US Letter, with `footer` (or the title) and "Page 1 of 3" on each page. The same input gives the same bytes."""
    blocks = list(blocks)
    width, height = pagesizes.landscape(pagesizes.LETTER) if landscape else pagesizes.LETTER
    room = width - 2 * _MARGIN
    output = io.BytesIO()
    with _ONE_AT_A_TIME:
        fonts.register()
        story: list[platypus.Flowable] = [paragraph(title, pdf_style.TITLE)]
        if subtitle:
            story.append(paragraph(subtitle, pdf_style.SUBTITLE))
        story.append(platypus.HRFlowable(width="100%", thickness=1.5, color=pdf_style.ACCENT, spaceAfter=10))
        for block, following in zip(blocks, [*blocks[1:], None], strict=False):
            if isinstance(block, Heading):
                # Keeping a heading with a whole long table would leave most of a page empty.
                story.append(platypus.CondPageBreak(340 if isinstance(following, Chart) else 110))
            story.append(_flowable(block, room))
        frame = platypus.Frame(_MARGIN, _MARGIN + 6, room, height - 2 * _MARGIN - 6, 0, 0, 0, 0)
        platypus.BaseDocTemplate(
            output,
            pagesize=(width, height),
            pageTemplates=[platypus.PageTemplate(frames=[frame])],
            title=fonts.drawable(title),
            author="",
            subject="",
            creator="Downtick",
            lang="en-US",
            invariant=True,
            initialFontName=fonts.REGULAR,
        ).build(story, canvasmaker=lambda *args, **options: _FooterCanvas(footer or title, *args, **options))
    return output.getvalue()


def _flowable(block: Block, room: float) -> platypus.Flowable:
    match block:
        case Heading():
            return paragraph(block.text, pdf_style.HEADING if block.level == 1 else pdf_style.SUBHEADING)
        case Paragraph():
            return paragraph(block.text, pdf_style.SMALL if block.small else pdf_style.BODY)
        case Facts() if block.pairs:
            return pdf_tables.facts(block.pairs, room)
        case Facts():
            return platypus.Spacer(0, 0)
        case Table() if block.rows or block.total:
            return pdf_tables.table(block.columns, block.rows, block.total, room)
        case Table():
            return paragraph(block.empty, pdf_style.SMALL)
        case Chart():
            return _captioned(block.title, to_drawing(block, room))
        case SmallChart():
            return _captioned(block.chart.title, to_drawing(block.chart, room, block.plot_height))
        case PageBreak():
            return platypus.PageBreak()
    raise TypeError(f"{type(block).__name__} is not a block of a PDF.")


def _captioned(title: str, drawing: platypus.Flowable) -> platypus.Flowable:
    return platypus.KeepTogether([paragraph(title, pdf_style.CAPTION), drawing, platypus.Spacer(0, 10)])


class _FooterCanvas(Canvas):
    """Each page refers to a form that is drawn at the end, when the number of pages is known."""

    _pagesize: tuple[float, float]

    def __init__(self, footer: str, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._footer = " ".join(fonts.drawable(footer[:300]).split())

    def showPage(self) -> None:
        self.doForm(f"footer{self.getPageNumber()}")
        super().showPage()

    def save(self) -> None:
        pages = self.getPageNumber() - 1
        right = self._pagesize[0] - _MARGIN
        footer = self._footer
        while self.stringWidth(footer, fonts.REGULAR, 8) > right - _MARGIN - 80:
            footer = footer[:-2] + "…"
        for page in range(1, pages + 1):
            self.beginForm(f"footer{page}")
            self.setStrokeColor(pdf_style.RULE)
            self.setLineWidth(0.5)
            self.line(_MARGIN, 48, right, 48)
            self.setFillColor(pdf_style.MUTED)
            self.setFont(fonts.REGULAR, 8)
            self.drawString(_MARGIN, 36, footer)
            self.drawRightString(right, 36, f"Page {page} of {pages}")
            self.endForm()
        super().save()
