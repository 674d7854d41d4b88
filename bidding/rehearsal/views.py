from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from auction.access import Viewer, auction_view
from auction.models import Role
from backbone.errors import DomainError
from bidding.overview import going_prices
from bidding.portal.forms import BidForm, EntryForm, SealedForm
from bidding.rehearsal import services
from bidding.rehearsal.cases import CASES
from bidding.rehearsal.models import Practice
from clearing import explain
from documents.charts import Series, to_svg


@auction_view(Role.BIDDER, clock=True)
def index(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    practices = services.practices_of(viewer.own_seat)
    if "discard" in request.POST:
        practices.filter(pk__in=[each.pk for each in practices if str(each.pk) == request.POST["discard"]]).delete()
        return redirect("rehearsal:index", viewer.auction.id)
    if request.method == "POST":
        case_name = request.POST.get("case", "")
        if case_name and case_name not in CASES:
            raise Http404
        try:
            started = services.start(seat=viewer.own_seat, case_name=case_name)
            return redirect("rehearsal:play", viewer.auction.id, started.id)
        except DomainError as error:
            messages.error(request, error.sentence)
    cases = sorted(CASES.items(), key=lambda item: viewer.auction.format not in item[1].formats)
    context = {"copies": practices.filter(case_name=""), "cases": cases, "most": services.MOST_COPIES}
    return render(request, "rehearsal/index.html", context)


@auction_view(Role.BIDDER, clock=True)
def play(request: HttpRequest, viewer: Viewer, practice_id: UUID) -> HttpResponse:
    practice = get_object_or_404(services.practices_of(viewer.own_seat), pk=practice_id)
    game, step = practice.game, request.POST.get("step")
    if request.method != "POST":
        return _show(request, practice, form=None if game.is_over else _form(practice))
    if game.is_over or request.POST.get("turn") != str(len(practice.moves)):
        return redirect(request.path)
    if step == "pass":
        services.move(practice=practice, content=None)
        return redirect(request.path)
    if step == "change":
        return _show(request, practice, form=_form(practice, initial=request.POST.dict()))
    form = _form(practice, request.POST)
    if form.is_valid():
        try:
            checked = services.check(practice, form.offer)
        except DomainError as error:
            form.refuse(error)
        else:
            if step != "confirm":
                return _show(request, practice, form=form, review=checked)
            services.move(practice=practice, content=checked.content)
            return redirect(request.path)
    return _show(request, practice, form=form)


@auction_view(Role.BIDDER, clock=True)
def questions(request: HttpRequest, viewer: Viewer, practice_id: UUID) -> HttpResponse:
    practice = get_object_or_404(services.practices_of(viewer.own_seat), pk=practice_id)
    if practice.game.state.status != "open":
        return HttpResponse(status=204)
    return render(request, "portal/bid_questions.html", {"form": _form(practice, initial=request.POST.dict())})


def _form(practice: Practice, data: Any = None, initial: Any = None) -> EntryForm:
    game = practice.game
    if game.state.sealed_ceiling is None:
        names = {} if practice.case else dict(practice.seat.auction.products.values_list("code", "name"))
        return BidForm(game.situation, data, initial=initial, names=names)
    return SealedForm(game.dropped, game.state.sealed_ceiling, data, initial=initial)


def _show(request: HttpRequest, practice: Practice, **context: Any) -> HttpResponse:
    game, case = practice.game, practice.case
    rounds = [report for report in game.reports if report.range]
    series = [Series(code, [(n, each.prices[code]) for n, each in enumerate(rounds, 1)]) for code in game.terms.prices]
    context |= {
        "practice": practice,
        "game": game,
        "rounds": rounds,
        "case": case,
        "reached": case and case.reached(game),
        "at_the_moment": case and len(practice.moves) == len(case.moves),
        "default": explain.describe_default(game.situation) if game.state.status == "open" else (),
        "chart": to_svg(going_prices(series)),
    }
    return render(request, "rehearsal/play.html", context)
