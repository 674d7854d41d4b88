"""The answer to a form whose CSRF token is wrong, usually since somebody signed in after its page was opened."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

HOLDS_PASSWORDS = ("/accounts/", "/account/")


def refuse(request: HttpRequest, reason: str = "") -> HttpResponse:
    """It offers to send the same values again, but only those that the browser says came from one of our pages."""
    may_repeat = (
        request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
        and request.user.is_authenticated
        and not request.path.startswith(HOLDS_PASSWORDS)
        and not request.FILES
    )
    sent = [(name, value) for name, values in request.POST.lists() if name != "csrfmiddlewaretoken" for value in values]
    return render(request, "forms/stale.html", {"may_repeat": may_repeat, "sent": sent}, status=403)
