"""An auction's own rulebook, before the opening."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from accounts.actors import Actor, actor_of
from auction.access import Viewer, auction_view
from auction.library import selectors, services
from auction.library.forms import BaseForm, TakeForm, renew_base
from auction.library.views.shared import preview_of, topic_form, topic_links
from auction.models import Auction, Program, Role
from auction.program_access import Sight
from auction.rulebook.comparing import has_public_secret_table
from auction.rulebook.labels import label
from auction.services.changes import Effects, is_known
from auction.services.locking import lock
from auction.services.terms import edit_rulebook
from auction.views.changing import change_page
from backbone.forms import posted, refusals_on
from documents.record.chain import digest

for_manager = auction_view(Role.MANAGER)


def _program(viewer: Viewer) -> Program | None:
    """The auction's, if this manager may read its library."""
    program = viewer.auction.program
    return program if program and Sight(program, viewer.user).manages else None


@for_manager
def topics(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    links = topic_links(auction.rulebook_text, lambda name: reverse("library:auction-topic", args=[auction.id, name]))
    context = {
        "links": [each for each in links if each["label"] != label(("products",))],  # They are edited under Set-up.
        "has_library": _program(viewer) is not None,
        "table_is_public": has_public_secret_table(auction.rules),
    }
    return render(request, "library/auction.html", context)


@for_manager
def topic(request: HttpRequest, viewer: Viewer, topic: str) -> HttpResponse:
    auction, before = viewer.auction, viewer.auction.rulebook_text
    form = topic_form(request, before, topic)

    def save(*, actor: Actor, auction: Auction, text: str, base: str, reason: str = "") -> Effects:
        lock(auction, Auction.Status.SETUP)
        services.require_unchanged(auction.rulebook_text, base)
        return edit_rulebook(actor=actor, auction=auction, text=text, reason=reason)

    def preview() -> dict[str, Any] | None:
        return preview_of(form.cleaned_data["text"], None, auction.products.count()) if form.is_valid() else None

    return change_page(
        request,
        viewer,
        form,
        save,
        done="The rulebook is changed.",
        back="library:auction-topics",
        ask_reason=is_known(auction),
        template="library/topic.html",
        frame="auction/base.html",
        heading=label((topic,)),
        intro="This changes the auction’s own copy of its rulebook.",
        preview=preview,
    )


@for_manager
def take(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if (program := _program(viewer)) is None:
        raise Http404
    form = TakeForm(posted(request), program=program)

    def save(*, actor: Actor, auction: Auction, version: str, reason: str = "") -> Effects:
        return edit_rulebook(actor=actor, auction=auction, text=form.versions[version].text, reason=reason)

    return change_page(
        request,
        viewer,
        form,
        save,
        heading="Take a rulebook from the library",
        intro="" if form.versions else "The program’s library is empty.",
        done="The rulebook is replaced.",
        ask_reason=is_known(viewer.auction),
    )


@for_manager
def defaults(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    waiting = selectors.by_topic(selectors.unreviewed_defaults(auction))
    form = BaseForm(posted(request), initial={"base": digest(auction.rulebook_text)})
    for name in waiting:
        form.fields[name] = forms.BooleanField(label=f"I accept these values for {label((name,))}", required=False)
    if form.is_valid() and form.cleaned_data["base"] != digest(auction.rulebook_text):
        renew_base(form, digest(auction.rulebook_text), "Read the values again, and record the review.")
    if form.is_valid():
        with refusals_on(form):
            accepted = [each for name, values in waiting.items() if form.cleaned_data[name] for each in values]
            services.review_defaults(actor=actor_of(request), auction=auction, defaults=accepted)
            messages.success(request, "Your review is on the record.")
            return redirect(
                "library:defaults" if selectors.unreviewed_defaults(auction) else "auction:setup", auction.id
            )
    context = {
        "form": form,
        "groups": [(name, label((name,)), values, form[name]) for name, values in waiting.items()],
        "table_is_public": has_public_secret_table(auction.rules),
    }
    return render(request, "library/defaults.html", context)
