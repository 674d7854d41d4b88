"""The shape that most pages here share: one form, one service, and back."""

from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from applications.services.following import SentNotices
from auction.access import Viewer
from auction.models import Role
from auction.services.changes import Effects
from auction.services.locking import lock
from auction.views.changing import Preview, act_if_seen
from backbone.forms import refusals_on

SUPPLIERS = (Role.APPLICANT, Role.BIDDER)

Found = TypeVar("Found")


def posted(request: HttpRequest) -> tuple[Any, Any]:
    """A form's data and files, which leave it unbound on a GET."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


def url(viewer: Viewer, name: str, *arguments: object) -> str:
    return reverse(f"applications:{name}", args=[viewer.auction.id, *arguments])


def or_404(found: Found | None) -> Found:
    if not found:
        raise Http404
    return found


def form_page(
    request: HttpRequest,
    form: forms.Form,
    act: Callable[[dict[str, Any]], object],
    *,
    done: str,
    back: str,
    template: str = "auction/form_page.html",
    **context: Any,
) -> HttpResponse:
    if form.is_valid():
        with refusals_on(form):
            act(form.cleaned_data)
            messages.success(request, done)
            return redirect(back)
    if form.is_bound and request.FILES:
        form.add_error(None, "Choose the file again: a browser does not keep it.")
    return render(request, template, {"form": form, "back": back, **context})


def change_page(
    request: HttpRequest,
    viewer: Viewer,
    form: forms.Form,
    act: Callable[[dict[str, Any]], object],
    *,
    done: str,
    back: str,
    **context: Any,
) -> HttpResponse:
    """For the manager: show first who would be told what. A program that sends no `seen` acts at once."""

    def effects() -> Effects:
        lock(viewer.auction)
        sent = SentNotices(viewer.auction)
        act(form.cleaned_data)
        return sent.effects() if "seen" in request.POST else []

    preview = Preview([], "")
    if form.is_valid():
        with refusals_on(form):
            if not (shown := act_if_seen(form, effects, request.POST.get("seen", ""))):
                messages.success(request, done)
                return redirect(back)
            preview = shown
        viewer.auction.refresh_from_db()
    return render(request, "auction/form_page.html", {"form": form, "back": back, "preview": preview, **context})
