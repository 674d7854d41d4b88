"""Every control takes the same two steps: ask and show the effect, then act on exactly what was shown."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.actors import actor_of
from auction.access import Viewer, auction_view
from auction.live import live
from auction.models import Role
from backbone import clock
from backbone.errors import DomainError
from backbone.formatting import time_of_day
from bidding.board import current_board
from bidding.console import controls
from bidding.console.forms import BareForm
from bidding.services import rounds
from bidding.services.control import preview, seen_token


@auction_view(Role.MANAGER, clock=True)
@live
def control(request: HttpRequest, viewer: Viewer, name: str) -> HttpResponse:
    auction = viewer.auction
    chosen = controls.controls_of(auction).get(name)
    if chosen is None:
        raise Http404
    rounds.settle_if_due(auction)
    board = current_board(auction)
    posted = request.method == "POST"
    step = request.POST.get("step", "preview")
    obstacle = chosen.obstacle(auction, board)
    form = chosen.form(request.POST if posted else None, auction=auction, board=board)
    current = seen_token(board.round) if board else ""
    seen = request.POST.get("seen", "") if posted else current
    if not posted and not form.fields and not obstacle:  # With nothing to ask, the effect is the first step.
        form = chosen.form({}, auction=auction, board=board)

    effects: list[str] = []
    if form.is_valid() and step != "change":
        arguments: dict[str, Any] = {"actor": actor_of(request), "auction": auction, **form.arguments()}
        if chosen.checks_seen:
            arguments["seen"] = seen
        try:
            if step == "confirm":
                chosen.service(**arguments)
                # With its time, since the console stays open for hours and keeps this line.
                messages.success(request, f"Done at {time_of_day(clock.now())}: “{chosen.label}”.")
                return redirect("console:console", auction.id)
            effects = preview(chosen.service, **arguments)
        except DomainError as refusal:
            _show(form, refusal)
            if refusal.rule == "stale":  # The page now shows the new state, and the manager has been told.
                seen = current
        auction.refresh_from_db()  # The service changed this copy, though not the database.

    context = {"control": chosen, "form": form, "effects": effects, "seen": seen, "obstacle": obstacle}
    return render(request, "console/control.html", context | {"board": board, "round": board and board.round})


def _show(form: BareForm, refusal: DomainError) -> None:
    field = refusal.field or ""
    as_percent = field.replace("price-", "percent-", 1)
    if form.cleaned_data.get(as_percent) is not None:
        field = as_percent
    advice = " Check how the auction stands now, and try again if it is still right." if refusal.rule == "stale" else ""
    form.add_error(field if field in form.fields else None, refusal.sentence + advice)
