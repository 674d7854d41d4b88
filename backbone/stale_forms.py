"""The answer to a form whose CSRF token is wrong, usually since somebody signed in after its page was opened."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from backbone.duplicate_forms import FIELD


def opener_mark(request: HttpRequest | None) -> str:
    """The start of a form's id, which says who opened it."""
    user = getattr(request, "user", None)
    return f"{user.pk}_" if user and user.is_authenticated else ""


def refuse(request: HttpRequest, reason: str = "") -> HttpResponse:
    """It offers the values again if the browser says that they came from our page, and only to whoever opened that.

    In another role the same values can mean something else: a bidder's private message is the manager's to all.
    """
    mark = opener_mark(request)
    may_repeat = (
        request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
        and bool(mark)
        and request.POST.get(FIELD, "").startswith(mark)
        and not any("password" in name for name in request.POST)
    )
    sent = [(name, value) for name, values in request.POST.lists() if name != "csrfmiddlewaretoken" for value in values]
    return render(request, "forms/stale.html", {"may_repeat": may_repeat, "sent": sent}, status=403)
