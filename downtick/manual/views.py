from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from downtick.manual import pages


@require_safe
def page(request: HttpRequest, name: str = pages.INDEX) -> HttpResponse:
    if name not in pages.names():
        raise Http404
    return render(request, "manual/page.html", {"page": pages.load(name), "name": name})
