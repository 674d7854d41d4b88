from django import template

from downtick.manual import pages, sections

register = template.Library()


@register.simple_tag(takes_context=True)
def help_url(context: template.Context) -> str:
    """The section for this route and reader. An error page may have neither, and gets the index."""
    request = context.get("request")
    route = getattr(getattr(request, "resolver_match", None), "view_name", "")
    role = getattr(getattr(request, "viewer", None), "role", "")
    return pages.url_of(sections.section_for(route, role))
