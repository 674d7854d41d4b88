from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from downtick.manual import pages, sections, terms

register = template.Library()


@register.simple_tag(takes_context=True)
def help_url(context: template.Context) -> str:
    """The section for this route and reader. An error page may have neither, and gets the index."""
    request = context.get("request")
    route = getattr(getattr(request, "resolver_match", None), "view_name", "")
    role = getattr(getattr(request, "viewer", None), "role", "")
    return pages.url_of(sections.section_for(route, role))


@register.simple_block_tag
def with_terms(content: SafeString) -> SafeString:
    """Where no script can explain the content's terms in place, links to their meanings follow it."""
    if not (used := terms.used_in(content)):
        return content
    glossary = pages.url_of(terms.GLOSSARY)
    found = ((glossary, pages.anchor_of(term), term) for term in used)
    links = format_html_join(", ", '<a href="{}#{}" target="help">{}</a>', found)
    return format_html('{}<noscript><p class="help">Terms on this page: {}</p></noscript>', content, links)
