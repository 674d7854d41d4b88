"""View decorators for an auction's public site: one for visitors, and one for the manager."""

from functools import wraps
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from auction.access import View, Viewer, auction_view
from auction.models import Auction, Role


def listed_auctions() -> QuerySet[Auction]:
    return Auction.objects.filter(is_published=True, trial_of=None)


def is_listed(auction: Auction) -> bool:
    return auction.is_published and not auction.is_trial


def public_view(view: View) -> View:
    """Turn `view(request, auction, ...)` into a view of a route with an `auction_id`, open to anyone."""

    @wraps(view)
    def opened(request: HttpRequest, auction_id: UUID, **arguments: Any) -> HttpResponse:
        auction = get_object_or_404(listed_auctions(), pk=auction_id)
        timezone.activate(auction.zone)
        return view(request, auction, **arguments)

    return opened


def manager_view(view: View) -> View:
    """The manager may prepare the site before the auction is published. A trial has none."""

    @auction_view(Role.MANAGER)
    @wraps(view)
    def guarded(request: HttpRequest, viewer: Viewer, **arguments: Any) -> HttpResponse:
        if viewer.auction.is_trial:
            raise Http404
        return view(request, viewer.auction, **arguments)

    return guarded
