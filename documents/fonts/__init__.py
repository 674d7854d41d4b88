"""The typeface embedded in every PDF. It covers Latin, Greek and Cyrillic scripts."""

import unicodedata
from functools import cache
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from documents.cells import clean_text

REGULAR = "DejaVuSansCondensed"
BOLD = "DejaVuSansCondensed-Bold"


@cache
def register() -> frozenset[str]:
    """Make both weights known to reportlab. Returns the characters that both can draw."""
    fonts = [TTFont(name, Path(__file__).with_name(f"{name}.ttf")) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    shared = set.intersection(*(set(font.face.charToGlyph) for font in fonts))
    return frozenset(chr(code) for code in shared if code <= 0xFFFF) | {"\n"}


def drawable(text: str) -> str:
    """Spell a character that the font lacks as `[U+4E2D]`, so two names never become the same row of boxes."""
    known = register()
    composed = unicodedata.normalize("NFC", clean_text(text)).replace("\t", " ")
    return "".join(char if char in known else f"[U+{ord(char):04X}]" for char in composed)
