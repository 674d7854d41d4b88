"""Bids and requests taken by telephone, email or fax, and entered on the bidder's behalf."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from accounts.actors import actor_of
from accounts.models import User
from accounts.services.companies import who_may_bid
from auction.access import Viewer, auction_view
from auction.live import live
from auction.models import Role, Seat
from backbone.errors import DomainError
from backbone.files import download
from bidding import state
from bidding.board import current_board
from bidding.console import backup_form
from bidding.models import Bid, PauseRequest
from bidding.portal.entry import as_confirmed, entry_form
from bidding.portal.selectors import Desk, desk_of
from bidding.services import bids, pauses, rounds

# It stays on the form after a resume, so it must stay true.
DURING_A_PAUSE = DomainError("This was sent during a pause, and was not taken. Send it again.", rule="paused")


@auction_view(Role.MANAGER, clock=True)
@live
def choose_bidder(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return _show(request, viewer, "bidders", seats=_seats(viewer).order_by("company__name"))


@auction_view(Role.MANAGER, clock=True)
@live
def check_caller(request: HttpRequest, viewer: Viewer, seat_id: UUID) -> HttpResponse:
    seat = get_object_or_404(_seats(viewer), pk=seat_id)
    return _show(request, viewer, "caller", seat=seat, people=_authorised(seat).order_by("name"))


@auction_view(Role.MANAGER, clock=True)
@live
def bid(request: HttpRequest, viewer: Viewer, seat_id: UUID, caller_id: UUID) -> HttpResponse:
    seat, caller, desk = _call(viewer, seat_id, caller_id)
    # A bid is for the round that it was taken down in, whatever round it is by now.
    turn = desk.turn(request.POST["round"]) if "round" in request.POST else desk.open_turn
    context = {"seat": seat, "caller": caller, "desk": desk, "turn": turn}
    if turn is None:
        return _show(request, viewer, "entry", **context)
    step, actor = request.POST.get("step"), actor_of(request, via="backup")
    if "round" not in request.POST or step == "change":
        initial = request.POST.dict() or as_confirmed(desk, turn)
        return _show(request, viewer, "entry", form=entry_form(desk, turn, initial=initial), **context)

    form = entry_form(desk, turn, request.POST)
    if form.is_valid():
        try:
            if step == "confirm":
                confirmed = bids.confirm(actor=actor, seat=seat, token=request.POST.get("token", ""))
                return redirect("console:backup-confirmation", viewer.auction.id, confirmed.confirmation)
            review = bids.review(actor=actor, seat=seat, round_id=turn.round.id, offer=form.offer, caller=caller)
            return _show(request, viewer, "read_back", form=form, review=review, **context)
        except DomainError as refusal:
            form.refuse(DURING_A_PAUSE if refusal.rule == "paused" else refusal)
    return _show(request, viewer, "entry", form=form, **context)


@auction_view(Role.MANAGER, clock=True)
@require_POST
def questions(request: HttpRequest, viewer: Viewer, seat_id: UUID) -> HttpResponse:
    desk = desk_of(get_object_or_404(_seats(viewer), pk=seat_id))
    turn = desk.turn(request.POST.get("round", ""))
    if turn is None or turn.round.is_sealed:
        return HttpResponse(status=204)
    return render(request, "portal/bid_questions.html", {"form": entry_form(desk, turn, initial=request.POST.dict())})


@auction_view(Role.MANAGER, clock=True)
@live
def confirmation(request: HttpRequest, viewer: Viewer, confirmation: str) -> HttpResponse:
    taken = Bid.objects.filter(seat__in=_seats(viewer), via="backup").select_related("round", "seat__company")
    confirmed = get_object_or_404(taken, confirmation=confirmation)
    standing = state.last_bid(confirmed.round, confirmed.seat)
    return _show(request, viewer, "confirmation", bid=confirmed, standing=standing)


@auction_view(Role.MANAGER, clock=True)
@live
def pause(request: HttpRequest, viewer: Viewer, seat_id: UUID, caller_id: UUID, kind: str) -> HttpResponse:
    seat, caller, desk = _call(viewer, seat_id, caller_id)
    if kind not in PauseRequest.Kind.values:
        raise Http404
    refusal = ""
    if turn := desk.turn(request.POST.get("round", "")):
        actor = actor_of(request, via="backup")
        try:
            pauses.request_pause(actor=actor, seat=seat, kind=kind, round_id=turn.round.id, caller=caller)
        except DomainError as error:
            refusal = error.sentence
        else:
            messages.success(request, f"The {kind} is asked for, on behalf of {seat}.")
            return redirect("console:backup-bid", viewer.auction.id, seat.id, caller.id)
    allowance = next((each for each in desk.allowances if each.kind == kind), None)
    context = {"seat": seat, "caller": caller, "desk": desk, "kind": kind, "allowance": allowance, "refusal": refusal}
    return _show(request, viewer, "pause", **context)


@auction_view(Role.MANAGER, Role.BIDDER, clock=True)
def printable_form(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    _require_backup(viewer)
    return download(backup_form.render(viewer.auction, viewer.seat), "backup-bid-form.pdf")


def _require_backup(viewer: Viewer) -> None:
    if not state.clock_rules(viewer.auction).backup_bids:
        raise Http404


def _seats(viewer: Viewer) -> QuerySet[Seat]:
    _require_backup(viewer)
    return viewer.auction.seats.select_related("company")


def _authorised(seat: Seat) -> QuerySet[User]:
    return who_may_bid(seat.company)


def _call(viewer: Viewer, seat_id: UUID, caller_id: UUID) -> tuple[Seat, User, Desk]:
    seat = get_object_or_404(_seats(viewer), pk=seat_id)
    caller = get_object_or_404(_authorised(seat), pk=caller_id)
    rounds.settle_if_due(viewer.auction)
    return seat, caller, desk_of(seat)


def _show(request: HttpRequest, viewer: Viewer, name: str, **context: Any) -> HttpResponse:
    board = current_board(viewer.auction)
    return render(request, f"console/backup/{name}.html", {"board": board, "round": board and board.round, **context})
