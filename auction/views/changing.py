"""The page of one change: a form, then its effects, then the change itself."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from accounts.actors import actor_of
from auction.access import Viewer
from auction.models import Auction
from auction.services.changes import Effects
from auction.services.locking import STATUS_WORDS
from backbone.forms import ReasonForm, refusals_on
from documents.record.chain import digest


class Preview(NamedTuple):
    effects: Effects
    seen: str  # The page sends it back to confirm.


@transaction.atomic
def act_if_seen(form: forms.Form, act: Callable[[], Effects], seen: str) -> Preview | None:
    """Act, and undo it unless the person has seen these very effects of these very values, or there are none."""
    effects = act()
    mark = digest(json.dumps([effects, form.cleaned_data], default=lambda value: str(getattr(value, "pk", value))))
    if not effects or seen == mark:
        return None
    transaction.set_rollback(True)
    return Preview(effects, mark)


def change_page(
    request: HttpRequest,
    viewer: Viewer,
    form: forms.Form,
    service: Callable[..., Effects],
    *,
    done: str,
    back: str = "auction:setup",
    then: str | None = None,
    ask_reason: bool = False,
    any_stage: bool = False,
    template: str = "auction/change.html",
    **context: Any,
) -> HttpResponse:
    """Call `service` with the form's values. It is rolled back until the manager has seen these very effects."""
    auction = viewer.auction
    context["back"] = reverse(back, args=[auction.id])
    if ask_reason:
        form.fields["reason"] = ReasonForm().fields["reason"]
    if not any_stage and auction.status != Auction.Status.SETUP:
        context["closed"] = STATUS_WORDS[Auction.Status(auction.status)]
    elif form.is_valid():
        with refusals_on(form):
            act = partial(service, actor=actor_of(request), auction=auction, **form.cleaned_data)
            if not (preview := act_if_seen(form, act, request.POST.get("seen", ""))):
                messages.success(request, done)
                return redirect(then or context["back"])
            context |= {"effects": preview.effects, "seen": preview.seen}
        auction.refresh_from_db()
    return render(request, template, {"form": form, **context})
