"""Two built-in tags that save a live page the rendering of what its reader, or anybody else, already has."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from django import template
from django.db.models import Model
from django.template import Context, Node, NodeList, Template
from django.template.base import FilterExpression, Parser, Token
from django.utils import timezone
from django.utils.safestring import SafeString

from auction.regions import digest_of

register = template.Library()


@dataclass(eq=False)
class WhenChanged(Node):
    region_id: str
    keys: list[FilterExpression]
    nodelist: NodeList

    def render(self, context: Context) -> str:
        page = getattr(context.get("request"), "live", None)
        keys = [key.resolve(context, ignore_failures=True) for key in self.keys]
        if page is not None and keys != [None]:
            digest = page.keyed[self.region_id] = digest_of(repr(keys))
            if not page.needs(self.region_id, digest):
                return ""
        return self.nodelist.render(context)


@register.tag
def when_changed(parser: Parser, token: Token) -> Node:
    """`{% when_changed "id" key... %}`, around the region of that id: a refresh renders it only if a key has changed.

    A lone key that is None or missing says nothing, and the region is compared by its content as any other is.
    """
    _, region_id, *keys = token.split_contents()
    nodelist = parser.parse(["endwhen_changed"])
    parser.delete_first_token()
    return WhenChanged(region_id.strip('"'), [parser.compile_filter(key) for key in keys], nodelist)


@dataclass(frozen=True)
class Fragment:
    template: Template
    key: Hashable
    arguments: dict[str, Any] = field(compare=False)


@register.simple_tag(takes_context=True)
def shared(context: Context, name: str, **arguments: Any) -> SafeString:
    """`{% shared "file.html" round=round %}`: an include that is rendered once for all who give it the same values.

    The file sees its arguments and nothing of the reader. They are rows or plain data, and it may not follow a row's
    relations, since only the row's own columns are compared.
    """
    assert context.template
    key = (timezone.get_current_timezone(), *((name, _value_of(value)) for name, value in arguments.items()))
    return _rendered(Fragment(context.template.engine.get_template(name), key, arguments))


@lru_cache(maxsize=256)
def _rendered(fragment: Fragment) -> SafeString:
    return fragment.template.render(Context(fragment.arguments))


def _value_of(argument: Any) -> Hashable:
    if isinstance(argument, Model):
        return tuple(_value_of(value) for name, value in vars(argument).items() if not name.startswith("_"))
    return repr(argument) if isinstance(argument, dict | list) else argument
