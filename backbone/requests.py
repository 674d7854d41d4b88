from django.http import HttpRequest, QueryDict


def posted(request: HttpRequest) -> QueryDict | None:
    """A form's data. Unlike `request.POST or None`, it binds the form even when nothing at all was filled in."""
    return request.POST if request.method == "POST" else None
