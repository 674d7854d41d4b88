from django.http import HttpRequest, HttpResponse

from auction.models import Auction
from reporting.commission.selectors import public_result
from reporting.public.access import public_view
from reporting.public.views.site import page


@public_view
def results(request: HttpRequest, auction: Auction) -> HttpResponse:
    if not auction.released_at:
        return page(request, auction, "unreleased", "results")
    return page(
        request, auction, "results", totals=auction.procedure.public_totals(auction), result=public_result(auction)
    )
