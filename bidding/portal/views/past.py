"""The bidder's own history, and the rounds to come."""

from django.http import HttpRequest, HttpResponse

from auction.access import Viewer
from backbone.files import download
from bidding.portal import history
from bidding.portal.schedule import planned_rounds
from bidding.portal.selectors import desk_of
from bidding.portal.views.pages import bidders_only, bidding_page, settled_desk, show


@bidding_page
def rounds(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    desk = settled_desk(viewer)
    charts = [history.price_chart(desk), history.tranche_chart(desk)] if desk.reported else []
    rows = [(turn, history.lots(turn)) for turn in reversed(desk.turns)]
    return show(request, "portal/history.html", desk, charts=charts, rows=rows)


@bidders_only
def workbook(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    trial = "TRIAL " if viewer.auction.is_trial else ""
    return download(history.workbook(desk_of(viewer.own_seat)), f"{trial}{viewer.auction.name}, my bids.xlsx")


@bidding_page
def schedule(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    desk = settled_desk(viewer)
    return show(request, "portal/schedule.html", desk, planned=planned_rounds(desk))
