from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from auction.access import Viewer, auction_view
from auction.live import live
from auction.models import Auction, Role
from auction.selectors.checklist import checklist
from bidding.board import current_board
from bidding.console import controls
from bidding.overview import overview
from bidding.services import opening, rounds
from bidding.services.control import seen_token


@auction_view(Role.MANAGER, clock=True)
@live
def console(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    rounds.settle_if_due(auction)
    board = current_board(auction)
    context = overview(viewer, board) | {"controls": controls.offered(auction, board)}
    if auction.status == Auction.Status.SETUP:
        context |= {"obstacles": opening.obstacles(auction), "steps": checklist(auction)}
    elif board and board.is_live:
        context["seen"] = seen_token(board.round)
    return render(request, "console/console.html", context)
