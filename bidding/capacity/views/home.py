"""Each role's main page: the seller's offers, the console, the desk, and the read-only view of the window."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from auction.access import PARTICIPANTS, Viewer
from auction.live import live
from auction.models import Role
from bidding.capacity import boards, counting, history, selectors
from bidding.capacity.models import Package
from bidding.capacity.navigation import awaiting
from bidding.capacity.services import cancelling, window
from bidding.capacity.views.pages import capacity_view, page
from bidding.window import not_made_good


@capacity_view(*PARTICIPANTS)
@live
def home(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction, seat = viewer.auction, viewer.seat
    window.settle_if_due(auction)
    reviewing, down = selectors.in_review(auction), not_made_good(selectors.window_of(auction))
    if seat:
        return page(
            request,
            viewer,
            "seller",
            reviewing=reviewing,
            outages=down,
            has_resources=selectors.approved_resources(seat).exists(),
            rulings=[row | {"versions": history.of_finding(row["finding"])[1:]} for row in boards.ruling_rows(viewer)],
            schedule=boards.schedule(auction),
            lacking=selectors.faults_now(seat) if selectors.takes_changes(auction) else [],
            package=Package.objects.filter(seat=seat).first(),
            history=counting.fates(seat),
        )
    if viewer.role == Role.UTILITY:
        return page(
            request,
            viewer,
            "staff",
            schedule=boards.schedule(auction),
            may_cancel=not cancelling.why_utility_cannot(auction),
        )
    return page(
        request,
        viewer,
        "staff",
        reviewing=reviewing,
        outages=down,
        sellers=boards.sellers(auction),
        awaiting=awaiting(viewer),
        rulings=boards.ruling_rows(viewer),
        schedule=boards.schedule(auction),
        request_to_cancel=cancelling.open_request(auction),
        needs_consent=cancelling.needs_consent(auction),
        obstacles=selectors.obstacles_to_clearing(auction) if reviewing else [],
    )


@capacity_view(*selectors.STAFF)
def book(request: HttpRequest, viewer: Viewer, code: str) -> HttpResponse:
    product = get_object_or_404(viewer.auction.products, code=code)
    if selectors.is_sealed(viewer.auction):
        raise Http404
    counted = [each for each in counting.counted(product) if each.offer.lots]
    total_mw = sum(each.total_mw for each in counted)
    revisions = [offer for offer in boards.offer_book(viewer, product) if offer.revises_id]
    return page(request, viewer, "book", product=product, counted=counted, total_mw=total_mw, revisions=revisions)
