"""Every template's `{% csrf_token %}` is this one, so that no form can forget to be safe to send twice."""

import secrets

from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html

from backbone.duplicate_forms import FIELD
from backbone.stale_forms import opener_mark

register = template.Library()


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context) -> str:
    form_id = opener_mark(getattr(context, "request", None)) + secrets.token_hex(32)
    return format_html('{}<input type="hidden" name="{}" value="{}">', csrf_token_only(context), FIELD, form_id)


@register.simple_tag(takes_context=True)
def csrf_token_only(context: template.Context) -> str:
    """For the steps of a bid. Its review's token already makes it count once, and it can spare no query."""
    return CsrfTokenNode().render(context)
