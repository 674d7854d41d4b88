from contextlib import suppress
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from accounts import private_log
from accounts.actors import actor_of
from accounts.services.companies import who_may_bid
from auction.access import Viewer, auction_view
from auction.live import live
from auction.models import Auction, Role
from backbone.errors import DomainError
from backbone.forms import posted, refusals_on
from bidding.authority import limits, services
from bidding.authority.forms import MandateForm
from bidding.authority.kinds import KINDS, chance_of

LOG_SHOWN = 50
TABLES = (("Where you stand", "compliance:state-csv"), ("Your history", "compliance:history-csv"))


@auction_view(Role.BIDDER)
@live
def desk(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    seat = viewer.own_seat
    mandate = limits.mandate_of(seat)
    is_unfinished = viewer.auction.status in (Auction.Status.SETUP, Auction.Status.LIVE)
    context = {
        "mandate": mandate,
        "sentences": mandate and services.in_sentences(seat, mandate),
        "conflicts": services.conflicts(seat, mandate) if mandate and is_unfinished else [],
        "is_unfinished": is_unfinished,
        "log": private_log.entries(seat.company_id, seat.auction_id).reverse()[:LOG_SHOWN],
        "tables": [(title, settings.SITE_URL + reverse(route, args=[seat.auction_id])) for title, route in TABLES],
    }
    return render(request, "authority/desk.html", context)


@auction_view(Role.BIDDER)
def set_limits(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if not viewer.user.is_administrator:
        raise Http404
    form = MandateForm(posted(request), auction=viewer.auction, mandate=limits.mandate_of(viewer.own_seat))
    back = reverse("authority:desk", args=[viewer.auction.id])
    if form.is_valid():
        with refusals_on(form):
            services.set_mandate(actor=actor_of(request), seat=viewer.own_seat, **form.terms())
            messages.success(request, "The limits are saved. Bids and plans that were already confirmed stand.")
            return redirect(back)
    intro = "They bind your people, tokens and proxy plan in this auction. No official sees them. Empty means no limit."
    context = {"form": form, "heading": "Limits and approval", "intro": intro, "button": "Save", "back": back}
    return render(request, "auction/form_page.html", context)


@auction_view(Role.BIDDER)
@live
def waiting_bid(request: HttpRequest, viewer: Viewer, waiting_id: UUID) -> HttpResponse:
    waiting = get_object_or_404(viewer.own_seat.waiting_bids, pk=waiting_id)
    if request.method == "POST":
        try:
            if request.POST.get("step") == "approve":
                services.approve(actor=actor_of(request), waiting=waiting)
            elif request.POST.get("step") == "turn-down":
                services.turn_down(actor=actor_of(request), waiting=waiting)
        except DomainError as error:
            messages.error(request, error.sentence)
        return redirect(request.path)
    route = KINDS[waiting.kind].receipt_route if waiting.confirmation else ""
    mandate = limits.mandate_of(viewer.own_seat)
    context = {
        "waiting": waiting,
        "needs_approval": bool(mandate and mandate.approval),
        "chance": chance_of(waiting),
        "approvers": who_may_bid(viewer.own_seat.company).exclude(pk=waiting.by_id).order_by("name"),
        "receipt": route and reverse(route, args=[viewer.auction.id, waiting.confirmation]),
    }
    return render(request, "authority/waiting.html", context)


@auction_view(Role.BIDDER, viewers_post=True)
def dismiss(
    request: HttpRequest,
    viewer: Viewer,
) -> HttpResponse:
    with suppress(ValueError):  # No warning is named.
        services.dismiss(
            actor=actor_of(request), seat=viewer.own_seat, warning_id=UUID(request.POST.get("warning", ""))
        )
    onward = request.POST.get("next", "")
    if onward.startswith("/") and url_has_allowed_host_and_scheme(onward, None):
        return redirect(onward)
    return redirect("auction:overview", viewer.auction.id)
