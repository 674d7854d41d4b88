"""What the views share: the page frame, and one form that calls one service."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from auction.access import View, Viewer, auction_view
from auction.formats import CAPACITY_WINDOW
from auction.models import Role
from backbone.forms import refusals_on
from bidding.capacity import boards, selectors


def capacity_view(*roles: Role) -> Callable[[View], View]:
    return auction_view(*roles, only=CAPACITY_WINDOW)


def page(request: HttpRequest, viewer: Viewer, template: str, **context: Any) -> HttpResponse:
    frame = {"window": selectors.window_of(viewer.auction), "deliveries": boards.deliveries(viewer)}
    return render(request, f"capacity/{template}.html", frame | context)


def form_page(
    request: HttpRequest,
    viewer: Viewer,
    form: forms.Form,
    act: Callable[[dict[str, Any]], object],
    *,
    done: str,
    back: str = "capacity:home",
    **context: Any,
) -> HttpResponse:
    """Context: heading, button; optional: intro, effects, danger, facts (label and value pairs), lot, paper."""
    url = reverse(back, args=[viewer.auction.id])
    if form.is_valid():
        with refusals_on(form):
            act(form.cleaned_data)
            messages.success(request, done)
            return redirect(url)
    return render(request, "capacity/form.html", {"form": form, "back": url, **context})
