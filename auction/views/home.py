from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from accounts.actors import person_of
from auction import navigation
from auction.access import EVERYONE, Viewer, auction_view, viewers_of
from auction.models import Auction, Role
from auction.program_access import programs_of

ORDER = [Auction.Status.LIVE, Auction.Status.SETUP, Auction.Status.CLOSED, Auction.Status.CANCELLED]


@login_required
def home(request: HttpRequest) -> HttpResponse:
    viewers = list(viewers_of(person_of(request)))
    places = [
        # How far an auction has come is not public, so somebody without a seat is told nothing of it.
        {"viewer": viewer, "todos": _todos(viewer), "status": viewer.auction.status if _takes_part(viewer) else None}
        for viewer in viewers
        if not viewer.auction.discarded_at
    ]
    places.sort(key=_urgency)
    discarded = [viewer.auction for viewer in viewers if viewer.auction.discarded_at and viewer.appointment]
    return render(
        request,
        "auction/home.html",
        {"places": places, "discarded": discarded, "programs": programs_of(person_of(request))},
    )


@auction_view(*EVERYONE)
def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    is_draft = auction.status == Auction.Status.SETUP and not (auction.is_published or auction.is_trial)
    if is_draft and viewer.role == Role.MANAGER:  # Its console could only say that it cannot open.
        return redirect("auction:setup", auction.id)
    return redirect(navigation.tabs_for(viewer)[0].route, viewer.auction.id)


def _takes_part(viewer: Viewer) -> bool:
    return viewer.role != Role.APPLICANT


def _urgency(place: dict[str, Any]) -> tuple[bool, bool, bool, int]:
    """A live auction comes first, then those with something overdue, then those with anything to do."""
    status, todos = Auction.Status(place["status"] or Auction.Status.SETUP), place["todos"]
    return status != Auction.Status.LIVE, not any(each.is_overdue for each in todos), not todos, ORDER.index(status)


def _todos(viewer: Viewer) -> list[navigation.Todo]:
    if viewer.must_sign:
        url = reverse("auction:undertaking", args=[viewer.auction.id])
        return [navigation.Todo("Sign the confidentiality undertaking", url)]
    with timezone.override(viewer.auction.zone):
        return navigation.todos_for(viewer)
