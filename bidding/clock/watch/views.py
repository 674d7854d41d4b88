"""Read-only pages. None of them stores even a verdict that is due: the ticker and the console do that."""

from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from applications.selectors import indicative
from auction.access import OVERSEERS, Viewer, auction_view
from auction.live import live
from auction.models import Auction, Role, Seat
from auction.selectors import acts, messages
from auction.selectors.results import awards_by_product, seats_by_name
from bidding import overview, state
from bidding.board import Board, current_board
from bidding.clock.watch import bids, trace
from bidding.clock.watch.competition import Competition, Concentration, concentration_of
from documents.charts import Chart, Series, to_svg

BIDS_A_PAGE = 100
LATEST = 4
MOST_POINTERS = 100


@auction_view(*OVERSEERS, clock=True)
@require_safe
@live
def dashboard(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    board = current_board(auction)
    seats = board.seats if board else seats_by_name(auction)
    context = overview.overview(viewer, board) | {
        "section": "dashboard",
        "pauses": acts.pauses(auction, seats)[:LATEST],
        "interventions": acts.interventions(auction, seats)[:LATEST],
        "concentration": _latest_concentration(board) if board else None,
    }
    return render(request, "commission/watch/dashboard.html", context)


@auction_view(*OVERSEERS, clock=True)
@require_safe
@live
def rounds(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    held = viewer.auction.rounds.select_related("calculation").defer("calculation__draws")
    return _page(request, viewer, "rounds", rounds=held.order_by("-number", "is_void", "-starts_at"))


@auction_view(*OVERSEERS, clock=True)
@require_safe
@live
def one_round(request: HttpRequest, viewer: Viewer, round_id: UUID) -> HttpResponse:
    auction = viewer.auction
    shown = Board(auction, get_object_or_404(auction.rounds, pk=round_id))
    in_order = list(auction.rounds.order_by("number", "-is_void", "starts_at").values_list("id", flat=True))
    place = in_order.index(round_id)
    holds = [
        f"{row.seat}, {hold.product}: {trace.hold_words(hold)}"
        for row in shown.bidders
        for hold in (row.after.holds if row.after else ())
        if hold.kind != "bid"
    ]
    context = {
        "shown": shown,
        "earlier": in_order[place - 1] if place else None,
        "later": in_order[place + 1] if place + 1 < len(in_order) else None,
        "lines": bids.EveryBid(auction, shown.seats, round_=shown.round)[:],
        "holds": holds,
        "draws": trace.named_draws(shown.calculation.draws, _names(shown.seats)) if shown.calculation else [],
    }
    return _page(request, viewer, "round", section="rounds", **context)


@auction_view(*OVERSEERS, clock=True)
@require_safe
@live
def all_bids(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction, seats = viewer.auction, seats_by_name(viewer.auction)
    wanted = request.GET.get("bidder", "")
    seat = next((seat for seat in seats if str(seat.id) == wanted), None)
    if wanted and seat is None:
        raise Http404
    every: Any = bids.EveryBid(auction, seats, seat=seat)
    page = Paginator(every, BIDS_A_PAGE).get_page(request.GET.get("page"))
    return _page(request, viewer, "bids", seats=seats, seat=seat, page=page, lines=page.object_list)


@auction_view(*OVERSEERS, clock=True)
@require_safe
@live
def competition(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    found = Competition(viewer.auction)
    rows, pointers = found.concentration(), found.pointers()
    series = [Series("HHI", [(row.round.number, row.hhi) for row in rows])]
    chart = Chart("Concentration by round", "line", series, x_label="Round", y_label="HHI", from_zero=True)
    shown = {"pointers": pointers[:MOST_POINTERS], "more_pointers": len(pointers[MOST_POINTERS:])}
    return _page(request, viewer, "competition", rows=rows[::-1], chart=to_svg(chart), **shown)


@auction_view(*OVERSEERS, clock=True)
@require_safe
@live
def interventions(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction, seats = viewer.auction, seats_by_name(viewer.auction)
    found = {"interventions": acts.interventions(auction, seats), "pauses": acts.pauses(auction, seats)}
    return _page(request, viewer, "interventions", **found)


@auction_view(*OVERSEERS, clock=True)
@require_safe
@live
def award(request: HttpRequest, viewer: Viewer, award_id: UUID) -> HttpResponse:
    auction = viewer.auction
    # The page shows the seed, so it does not rely on there being no award before the close.
    awards = auction.awards.filter(auction__status=Auction.Status.CLOSED).select_related("seat__company", "product")
    won = get_object_or_404(awards, pk=award_id)
    steps = trace.steps(won, _names(seats_by_name(auction)))
    return _page(request, viewer, "award", section="dashboard", award=won, steps=steps, why=trace.why_this_price(won))


@auction_view(Role.UTILITY, clock=True)
@require_safe
@live
def utility(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """What every bidder is told, and the winners once the rulebook lets the utility know them."""
    auction = viewer.auction
    current, products = state.current_round(auction), list(auction.products.all())
    published = list(state.published_rounds(auction).filter(is_sealed=False).reverse())
    rules = state.clock_rules(auction)
    context: dict[str, Any] = {
        "round": current,
        "products": products,
        "published": published,
        "measure": rules.reporting.measure,
        "recent_messages": messages.recent(viewer),
    }
    if current:
        next_prices = current.report["next_prices"] if current.report else {}
        context["lots"] = [
            (p, current.prices[p.code], current.targets[p.code], next_prices.get(p.code)) for p in products
        ]
        context["charts"] = [to_svg(overview.price_chart(products, overview.round_figures(auction)))]
    if auction.utility_told_at:
        context["result"] = awards_by_product(auction)
    elif rules.utility_sees_closing_price and auction.closed_at:
        context["closing_prices"] = state.closing_prices(auction, products)
    if rules.utility_sees_offer_totals:
        context["totals"] = indicative.totals(auction)
    return render(request, "commission/watch/utility.html", context)


def _page(request: HttpRequest, viewer: Viewer, name: str, **context: Any) -> HttpResponse:
    board = current_board(viewer.auction)
    frame = {"board": board, "round": board and board.round, "section": name}
    return render(request, f"commission/watch/{name}.html", frame | context)


def _names(seats: list[Seat]) -> dict[str, str]:
    return {seat.code: str(seat) for seat in seats}


def _latest_concentration(board: Board) -> Concentration | None:
    round_, standings = board.round, board.after
    if round_.is_sealed or not standings:
        if round_.previous is None:
            return None
        round_, standings = round_.previous, board.before
    positions = {seat.code: standings[seat.id].position_data for seat in board.seats}
    return concentration_of(round_, positions, _names(board.seats))
