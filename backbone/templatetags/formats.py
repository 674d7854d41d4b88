"""The formatters, as filters that every template has built in."""

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

import aliases
from backbone.formatting import HASH, counted, day, figure, moment, money, short_hashes, span, stamp, time_of_day

register = template.Library()
for formatter in (counted, day, figure, moment, money, short_hashes, span, stamp, time_of_day):
    register.filter(formatter)


@register.filter
def fold_hashes(text: str) -> SafeString:
    """Each hash shows its start, and opens to the whole. HTML allows the result in a `div`, but not in a `p`."""
    return mark_safe(HASH.sub(r'<details class="hash"><summary>\2…</summary><code>\1</code></details>', escape(text)))


aliases.keep(__name__)
