"""Turns the manual's Markdown into pages whose headings have the anchors that they have in the repository."""

import posixpath
import re
from dataclasses import dataclass
from functools import cache
from urllib.parse import urlsplit

from django.conf import settings
from django.templatetags.static import static
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

from downtick.manual.terms import GLOSSARY

INDEX = "README"
MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    anchor: str


@dataclass(frozen=True)
class Page:
    headings: tuple[Heading, ...]
    html: SafeString

    @property
    def title(self) -> str:
        return self.headings[0].text

    @property
    def sections(self) -> list[Heading]:
        return [heading for heading in self.headings if heading.level == 2]


@cache
def names() -> frozenset[str]:
    """Such as `suppliers/bidding`. An address is looked up among these, and never used as a path before that."""
    folder = settings.MANUAL_DIR
    return frozenset(file.relative_to(folder).with_suffix("").as_posix() for file in folder.rglob("*.md"))


@cache
def url_of(section: str) -> str:
    """`section` is a page's name, with `#anchor` or without."""
    name, mark, anchor = section.partition("#")
    return (reverse("manual:index") if name == INDEX else reverse("manual:page", args=[name])) + mark + anchor


def anchor_of(text: str) -> str:
    return re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")


@cache
def load(name: str) -> Page:
    tokens = MARKDOWN.parse((settings.MANUAL_DIR / f"{name}.md").read_text(encoding="utf-8"))
    headings: list[Heading] = []
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            text = "".join(part.content for part in tokens[index + 1].children or [])
            headings.append(Heading(int(token.tag[1]), text, anchor_of(text)))
            token.attrSet("id", headings[-1].anchor)
        elif token.type in ("table_open", "code_block"):
            token.attrSet("tabindex", "0")  # A wide table or formula scrolls, by keyboard too.
        elif token.type in ("th_open", "td_open") and token.attrs.pop("style", "") == "text-align:right":
            token.attrSet("class", "num")  # The content policy forbids inline styles.
        elif token.type == "tr_open" and name == GLOSSARY and (cell := tokens[index + 2].content).startswith("**"):
            token.attrSet("id", anchor_of(cell))
        elif token.children:
            _point_links(token.children, posixpath.dirname(name))
    return Page(tuple(headings), mark_safe(MARKDOWN.renderer.render(tokens, MARKDOWN.options, {})))


def _point_links(tokens: list[Token], folder: str) -> None:
    for index, token in enumerate(tokens):
        key = {"link_open": "href", "image": "src"}.get(token.type)
        if key is None or (link := urlsplit(str(token.attrs[key]))).scheme or not link.path:
            continue
        file = posixpath.normpath(posixpath.join(folder, link.path))
        if file.startswith("../"):  # Only the repository has it, so the words stay and the link goes.
            token.hidden = next(each for each in tokens[index:] if each.type == "link_close").hidden = True
        elif file.endswith(".md"):
            token.attrSet(key, url_of(file.removesuffix(".md") + (link.fragment and f"#{link.fragment}")))
        else:
            token.attrSet(key, static(f"manual/{file}"))
