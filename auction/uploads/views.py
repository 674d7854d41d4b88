"""The preview. It has no route of its own: it is the page that took the file, with `?upload=ID`."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from auction.access import Viewer
from auction.uploads import figures, selectors, services
from auction.uploads.forms import ChoicesForm
from auction.uploads.models import Upload
from backbone.errors import DomainError
from backbone.forms import posted

REFRESH_SECONDS = 2


def _render(request: HttpRequest, **context: Any) -> HttpResponse:
    return render(request, "uploads/preview.html", context)


@dataclass(frozen=True)
class Destination:
    """Where a file goes. `effects` says what it would replace, and raises a `DomainError` if it cannot be taken."""

    heading: str
    button: str
    accept: Callable[[Upload], HttpResponse]
    effects: Callable[[Upload], Iterable[str]]
    warnings: Callable[[Upload], Iterable[str]] = lambda upload: ()
    intro: Callable[[Upload], str] = lambda upload: ""
    render: Callable[..., HttpResponse] = _render


def is_preview(request: HttpRequest) -> bool:
    return "upload" in request.GET


def preview(request: HttpRequest, viewer: Viewer, destination: Destination) -> HttpResponse:
    upload = selectors.own_upload(viewer, request.path, request.GET["upload"])
    if upload is None:
        messages.warning(request, "That upload was discarded, replaced or left for a day. Send the file again.")
        return redirect(request.path)
    if upload.state == Upload.State.ACCEPTED:
        messages.info(request, f"{upload.filename} has already been accepted.")
        return redirect(request.path)
    context = _context(upload, destination)
    if request.method == "POST":
        try:
            return _act(request, upload, destination, context)
        except DomainError as error:
            messages.error(request, error.sentence)
            return redirect(upload.url)
    response = destination.render(request, **context, **(figures.context(upload) if context["is_read"] else {}))
    if upload.state == Upload.State.READING:
        response["Refresh"] = str(REFRESH_SECONDS)  # It works with scripts off.
    return response


def _context(upload: Upload, destination: Destination) -> dict[str, Any]:
    is_read = upload.state == Upload.State.READ
    problems, effects, warnings = list(upload.outcome.get("causes", [])), [], []
    if is_read:
        warnings = [*upload.outcome["warnings"], *destination.warnings(upload)]
        try:
            effects = list(destination.effects(upload))
        except DomainError as error:
            problems.append(error.sentence)
    return {
        "heading": destination.heading,
        "intro": destination.intro(upload),
        "button": destination.button,
        "upload": upload,
        "is_read": is_read,
        "form": ChoicesForm(None, upload),
        "problems": problems,
        "effects": effects,
        "warnings": warnings,
        # An acceptance holds only for the reading and the effects that were shown with it.
        "seen": hashlib.sha256(repr((upload.number, upload.state, effects, warnings)).encode()).hexdigest(),
    }


def _act(request: HttpRequest, upload: Upload, destination: Destination, shown: dict[str, Any]) -> HttpResponse:
    action, form = request.POST.get("do"), ChoicesForm(posted(request), upload)
    if action == "discard":
        services.discard(upload=upload)
        messages.success(request, "The file is discarded. Nothing was stored.")
        return redirect(request.path)
    if request.POST.get("seen") != shown["seen"] or not form.is_valid():
        raise DomainError("This preview, or what is on file, changed after it was shown. Check it again.")
    if action == "accept" and not form.changes and shown["is_read"] and not shown["problems"]:
        return destination.accept(upload)
    if action == "accept" and form.changes:
        messages.warning(request, "You changed a choice, so the file was read again. Nothing is stored yet.")
    services.choose(upload=upload, choices={} if action == "reset" else form.chosen())
    return redirect(upload.url)
