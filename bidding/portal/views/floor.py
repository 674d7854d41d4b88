"""The bidder's main page, and the first step of a bid."""

from functools import cache
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.functional import SimpleLazyObject
from django.views.decorators.http import require_POST

from accounts.actors import actor_of
from auction.access import Viewer
from auction.models import Auction
from auction.selectors.messages import recent
from backbone.errors import DomainError
from bidding.portal import drafts, history
from bidding.portal.entry import as_confirmed, entry_form
from bidding.portal.selectors import Desk, desk_of
from bidding.portal.views.pages import bidders_only, bidding_page, settled_desk, show
from bidding.services import bids, pauses

NOT_THIS_ROUND = "That bid was written for a round that takes no more bids. Nothing was entered."


@drafts.kept_through_sign_in
@bidding_page
def floor(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    desk = settled_desk(viewer)
    if request.method == "POST":
        return _go_back(request, viewer, desk) if "change" in request.POST else _enter(request, viewer, desk)
    if "refresh" not in request.GET:  # An open page cannot follow a redirect, and shows a link instead.
        must_certify = desk.seat.certification_due and viewer.user.may_bid
        if must_certify and desk.auction.status in (Auction.Status.SETUP, Auction.Status.LIVE):
            return redirect("applications:certify", desk.auction.id)
        if waiting := drafts.take_from_session(request, viewer):
            round_id, typed = waiting
            if not (desk.open_turn and desk.open_turn is desk.turn(round_id)):
                return _refused(request, viewer, desk, typed, NOT_THIS_ROUND)
            drafts.keep(viewer, desk.open_turn.round, typed)
    turn = desk.open_turn
    if turn is None or viewer.user.only_views:
        return _show(request, viewer, desk)
    # Lazy, since a refresh leaves alone the form that its page already has.
    draft = cache(lambda: drafts.unconfirmed(viewer, turn))
    form = SimpleLazyObject(lambda: entry_form(desk, turn, initial=draft() or as_confirmed(desk, turn)))
    return _show(request, viewer, desk, form=form, restored=lambda: bool(draft()))


@drafts.kept_through_sign_in
@bidders_only
@require_POST
def questions(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """Keep what is being typed, and say what else those quantities need."""
    desk = desk_of(viewer.own_seat)
    turn, typed = desk.open_turn, drafts.typed_in(request.POST)
    if turn is None or turn is not desk.turn(request.POST.get("round", "")):
        return HttpResponse(status=204)
    drafts.keep(viewer, turn.round, typed)
    if turn.round.is_sealed:
        return HttpResponse(status=204)
    return render(request, "portal/bid_questions.html", {"form": entry_form(desk, turn, initial=typed)})


@bidders_only
def ask_for_pause(request: HttpRequest, viewer: Viewer, kind: str) -> HttpResponse:
    if request.method == "POST":
        try:
            round_id = UUID(request.POST.get("round", ""))
            pauses.request_pause(actor=actor_of(request), seat=viewer.own_seat, kind=kind, round_id=round_id)
        except ValueError:
            messages.error(request, f"That request named no round. Ask for the {kind} again.")
        except DomainError as error:
            messages.error(request, error.sentence)
    return redirect("portal:floor", viewer.auction.id)


def _enter(request: HttpRequest, viewer: Viewer, desk: Desk) -> HttpResponse:
    typed = drafts.typed_in(request.POST)
    turn = desk.turn(request.POST.get("round", ""))
    if turn is None:
        return _refused(request, viewer, desk, typed, NOT_THIS_ROUND)
    form, sentence, pause_refusal = entry_form(desk, turn, request.POST), NOT_THIS_ROUND, None
    if form.is_valid():
        try:
            review = bids.review(actor=actor_of(request), seat=desk.seat, round_id=turn.round.id, offer=form.offer)
        except DomainError as error:
            if error.rule == "paused":  # Shown outside the form, which a resume leaves as it is.
                pause_refusal = error
            else:
                form.refuse(error)
            sentence, desk = error.sentence, desk_of(desk.seat)
        else:
            return redirect("portal:review", desk.auction.id, drafts.keep_review(viewer, typed, review).id)
    if desk.open_turn is None or desk.open_turn.round != turn.round:
        return _refused(request, viewer, desk, typed, sentence)
    drafts.keep(viewer, turn.round, typed)
    return _show(request, viewer, desk, form=form, pause_refusal=pause_refusal)


def _go_back(request: HttpRequest, viewer: Viewer, desk: Desk) -> HttpResponse:
    if desk.open_turn:
        drafts.keep(viewer, desk.open_turn.round, drafts.typed_in(request.POST))
    return redirect("portal:floor", desk.auction.id)


def _refused(request: HttpRequest, viewer: Viewer, desk: Desk, typed: dict[str, str], sentence: str) -> HttpResponse:
    """The bid's round is gone. If another is open, the figures go into its form, to be reviewed at its prices."""
    form = entry_form(desk, desk.open_turn, initial=typed) if desk.open_turn else None
    quantities = {name: typed[f"tranches-{code}"] for code, name in desk.names.items() if f"tranches-{code}" in typed}
    return _show(request, viewer, desk, form=form, refusal=sentence, refused_quantities=quantities)


def _show(request: HttpRequest, viewer: Viewer, desk: Desk, **context: Any) -> HttpResponse:
    return show(
        request,
        "portal/floor.html",
        desk,
        entry_stage="form" if desk.open_turn else desk.current and desk.current.round.phase,
        recent_messages=SimpleLazyObject(lambda: recent(Viewer(desk.auction, viewer.user, viewer.role, desk.seat), 3)),
        price_chart=lambda: history.price_chart(desk),
        **context,
    )
