"""The bidder's own history, and the rounds to come."""

from itertools import islice

from django.http import HttpRequest, HttpResponse

from auction.access import Viewer
from auction.live import LivePage, page_of
from backbone.files import download
from bidding.portal import history
from bidding.portal.schedule import planned_rounds
from bidding.portal.selectors import Desk, Turn, desk_of
from bidding.portal.views.pages import bidders_only, bidding_page, settled_desk, show


@bidding_page
def rounds(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    desk = settled_desk(viewer)
    return show(
        request,
        "portal/history.html",
        desk,
        price_chart=lambda: history.price_chart(desk),
        tranche_chart=lambda: history.tranche_chart(desk),
        rows=[(turn, history.lots(turn)) for turn in _to_render(page_of(request), "history-rows", desk)],
        reports=_to_render(page_of(request), "history-reports", desk),
    )


def _to_render(page: LivePage, region_id: str, desk: Desk) -> list[Turn]:
    """Newest first: every round for a new page, and for an open one those that it lacks."""
    turns = desk.turns
    if not turns:
        return []
    last = turns[-1]
    # After going back, the round in progress can come before a void one.
    earlier = (sum(each.is_void for each in desk.rounds), desk.auction.status, last.round.is_current or page.version)
    count = page.newest(region_id, len(turns), earlier=earlier, last=(len(last.bids), last.round.published_at))
    return list(turns)[::-1] if count == len(turns) else list(islice(reversed(turns), count))


@bidders_only
def workbook(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    trial = "TRIAL " if viewer.auction.is_trial else ""
    return download(history.workbook(desk_of(viewer.own_seat)), f"{trial}{viewer.auction.name}, my bids.xlsx")


@bidding_page
def schedule(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    desk = settled_desk(viewer)
    return show(request, "portal/schedule.html", desk, planned=planned_rounds(desk))
