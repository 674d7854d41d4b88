"""What the views share: the page frame, and one form that calls one service."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from auction.access import View, Viewer, auction_view
from auction.formats import CAPACITY_WINDOW
from auction.models import Role
from bidding import window_pages
from bidding.capacity import boards, selectors


def capacity_view(*roles: Role) -> Callable[[View], View]:
    return auction_view(*roles, only=CAPACITY_WINDOW)


def page(request: HttpRequest, viewer: Viewer, template: str, **context: Any) -> HttpResponse:
    frame = {
        "window": selectors.window_of(viewer.auction),
        "deliveries": boards.deliveries(viewer),
        "sees_result": selectors.sees_result(viewer),
    }
    return render(request, f"capacity/{template}.html", frame | context)


# Its further context: facts (label and value pairs), paper (a cost), versions.
form_page = partial(window_pages.form_page, back="capacity:home", template="capacity/form.html")
