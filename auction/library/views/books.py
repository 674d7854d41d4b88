"""A program's library. The commission reads it; nobody else but the manager, since decrement tables are in it."""

from collections.abc import Callable
from difflib import unified_diff
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from accounts.actors import actor_of
from auction.access import OVERSEERS
from auction.library import services
from auction.library.forms import AddForm, BaseForm, TextForm
from auction.library.models import Version
from auction.library.selectors import latest_versions
from auction.library.views.shared import preview_of, topic_form, topic_links
from auction.models import Role
from auction.program_access import Sight, program_view
from auction.rulebook.comparing import defaults_in, has_public_secret_table
from auction.rulebook.labels import label
from backbone.files import download
from backbone.forms import posted, refusals_on
from documents.record.chain import digest

for_manager, for_overseers = program_view(Role.MANAGER), program_view(*OVERSEERS)


def _latest(sight: Sight, book_id: UUID) -> Version:
    return get_object_or_404(latest_versions(sight.program), book=book_id)


def _numbered(latest: Version, number: int) -> Version:
    return get_object_or_404(latest.book.versions, number=number)


def _url(version: Version, route: str = "book", *arguments: object) -> str:
    return reverse(f"library:{route}", args=[version.book.program_id, version.book_id, *arguments])


def _saving(
    request: HttpRequest, form: forms.Form, save: Callable[..., Version], page: str = "form", **context: Any
) -> HttpResponse:
    if form.is_valid() and "preview" not in request.POST:
        with refusals_on(form):
            saved = save(actor=actor_of(request), **form.cleaned_data)
            messages.success(request, f"Version {saved.number} is saved.")
            return redirect(_url(saved))
    return render(request, f"library/{page}.html", {"form": form, "frame": "programs/base.html", **context})


def _new_version(latest: Version, note: str, **fixed: Any) -> Callable[..., Version]:
    return lambda **values: services.save_version(book=latest.book, note=note, **fixed, **values)


@for_overseers
def index(request: HttpRequest, sight: Sight) -> HttpResponse:
    return render(request, "library/index.html", {"versions": latest_versions(sight.program)})


@for_manager
def add(request: HttpRequest, sight: Sight) -> HttpResponse:
    return _saving(
        request,
        AddForm(posted(request), request.FILES or None, sight=sight),
        lambda **values: services.add_rulebook(program=sight.program, **values),
        heading="Add a rulebook",
        button="Add the rulebook",
        back=reverse("library:index", args=[sight.program.id]),
    )


@for_overseers
def book(request: HttpRequest, sight: Sight, book_id: UUID) -> HttpResponse:
    latest = _latest(sight, book_id)
    context = {
        "latest": latest,
        "versions": latest.book.versions.defer("text"),
        "links": topic_links(latest.text, lambda name: _url(latest, "topic", name)),
        "defaults": len(defaults_in(latest.text)),
        "table_is_public": has_public_secret_table(latest.rules),
    }
    return render(request, "library/book.html", context)


@for_manager
def topic(request: HttpRequest, sight: Sight, book_id: UUID, topic: str) -> HttpResponse:
    latest = _latest(sight, book_id)
    form = topic_form(request, latest.text, topic)
    if "utility" in form.fields:
        form.fields["utility"].disabled, form.fields["utility"].help_text = True, "It is the program’s."
    is_asked = "preview" in request.POST and form.is_valid()
    return _saving(
        request,
        form,
        _new_version(latest, label((topic,))),
        "topic",
        heading=label((topic,)),
        intro=f"{latest}. Saving makes a new version, and changes no auction.",
        preview=preview_of(form.cleaned_data["text"], latest.text) if is_asked else None,
        back=_url(latest),
    )


@for_manager
def text(request: HttpRequest, sight: Sight, book_id: UUID) -> HttpResponse:
    latest = _latest(sight, book_id)
    return _saving(
        request,
        TextForm(posted(request), request.FILES or None, text=latest.text),
        _new_version(latest, "As text"),
        heading=f"Edit {latest.rules.title} as text",
        button="Save",
        back=_url(latest),
        wide=True,
    )


@for_overseers
def version(request: HttpRequest, sight: Sight, book_id: UUID, number: int) -> HttpResponse:
    latest = _latest(sight, book_id)
    shown = _numbered(latest, number)
    others = {str(each.number): each for each in latest.book.versions.exclude(number=number).defer("text")}
    other = others.get(request.GET.get("from", str(number - 1)))
    lines = unified_diff(other.text.split("\n"), shown.text.split("\n"), lineterm="", n=1) if other else ()
    context = {
        "shown": shown,
        "latest": latest,
        "other": other,
        "others": others.values(),
        "preview": preview_of(shown.text, other.text if other else None),
        "lines": "\n".join(list(lines)[2:]),
    }
    return render(request, "library/version.html", context)


@for_manager
def restore(request: HttpRequest, sight: Sight, book_id: UUID, number: int) -> HttpResponse:
    latest = _latest(sight, book_id)
    return _saving(
        request,
        BaseForm(posted(request), initial={"base": digest(latest.text)}),
        _new_version(latest, f"Back to version {number}", text=_numbered(latest, number).text),
        heading=f"Go back to version {number}",
        intro="It is saved as a new version. The others stay.",
        button="Restore it",
        back=_url(latest),
    )


@for_overseers
def file(request: HttpRequest, sight: Sight, book_id: UUID, number: int) -> HttpResponse:
    chosen = _numbered(_latest(sight, book_id), number)
    return download(chosen.text.encode(), f"{chosen.rules.name}-{number}.toml")


@for_manager
def remove(request: HttpRequest, sight: Sight, book_id: UUID) -> HttpResponse:
    latest, form = _latest(sight, book_id), forms.Form(posted(request))
    if form.is_valid():
        with refusals_on(form):
            services.remove_rulebook(actor=actor_of(request), book=latest.book)
            messages.success(request, "The rulebook is removed.")
            return redirect("library:index", sight.program.id)
    context = {
        "form": form,
        "heading": f"Remove {latest.rules.title}",
        "intro": "It leaves the library with all its versions, for good. Auctions keep their own copies.",
        "button": "Remove it",
        "back": _url(latest),
    }
    return render(request, "library/form.html", context)
