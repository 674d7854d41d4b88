"""What the pages of a library's rulebook and of an auction's share."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpRequest

from auction import rulebook
from auction.library.topic_form import TopicForm
from auction.rulebook import layout
from auction.rulebook.comparing import differences
from auction.rulebook.describe import describe
from auction.rulebook.labels import label
from auction.rulebook.problems import parse
from backbone.forms import posted


def topic_links(text: str, url: Callable[[str], str]) -> list[dict[str, Any]]:
    used = {layout.GENERAL, *parse(text)}
    links = [{"label": label((name,)), "url": url(name), "is_used": name in used} for name in layout.topics()]
    return sorted(links, key=lambda link: not link["is_used"])


def topic_form(request: HttpRequest, text: str, topic: str) -> TopicForm:
    if topic not in layout.topics():
        raise Http404
    return TopicForm(posted(request), text=text, keys=layout.topics()[topic], title=label((topic,)))


def preview_of(text: str, earlier: str | None, product_count: int | None = None) -> dict[str, Any]:
    """The Rules page that the text gives, and how it differs from the earlier one."""
    rules = rulebook.load(text)
    return {
        "rules": rules,
        "topics": describe(rules, rules.format_for(product_count or len(rules.products))),
        "differences": differences(earlier, text) if earlier else None,
    }
