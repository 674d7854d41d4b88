"""The colours and type of every PDF."""

from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph

from documents import fonts

INK = HexColor("#1b2533")
MUTED = HexColor("#526071")
ACCENT = HexColor("#17497a")
RULE = HexColor("#d5dce5")
SHADE = HexColor("#eef2f7")


def text_style(size: float, *, bold: bool = False, **options: Any) -> ParagraphStyle:
    options.setdefault("textColor", INK)
    font = fonts.BOLD if bold else fonts.REGULAR
    return ParagraphStyle(f"{font}-{size}", fontName=font, fontSize=size, leading=size * 1.35, **options)


TITLE = text_style(20, bold=True, spaceAfter=4)
SUBTITLE = text_style(11, textColor=MUTED, spaceAfter=6)
HEADING = text_style(13, bold=True, textColor=ACCENT, spaceBefore=14, spaceAfter=5)
SUBHEADING = text_style(10.5, bold=True, spaceBefore=10, spaceAfter=4)
CAPTION = text_style(9.5, bold=True, spaceBefore=6, spaceAfter=4)
BODY = text_style(10, spaceAfter=6)
SMALL = text_style(8.5, textColor=MUTED, spaceAfter=6)


def paragraph(text: str, style: ParagraphStyle) -> Paragraph:
    """The only way text reaches reportlab's markup parser, which would otherwise obey tags and fetch images."""
    return Paragraph(escape(fonts.drawable(str(text))).replace("\n", "<br/>"), style)
