from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse

from auction.access import OVERSEERS, Viewer, auction_view
from auction.models import Auction
from backbone.files import download
from reporting.commission.report import papers
from reporting.public.access import public_view

KEPT_SECONDS = 600


@auction_view(*OVERSEERS)
def report(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return download(papers.report_pdf(_closed(viewer), viewer.user), "post-auction-report.pdf")


@auction_view(*OVERSEERS)
def editable(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return download(papers.report_docx(_closed(viewer), viewer.user), "post-auction-report.docx")


@auction_view(*OVERSEERS)
def workbook(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return download(papers.report_workbook(_closed(viewer), viewer.user), "post-auction-report.xlsx")


@auction_view(*OVERSEERS)
def public_draft(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return download(papers.public_pdf(_closed(viewer)), "public-report.pdf")


@public_view
def public_report(request: HttpRequest, auction: Auction) -> HttpResponse:
    if not auction.released_at:
        raise Http404
    # Anyone may ask, and a process draws one PDF at a time.
    content = cache.get_or_set(f"public-report:{auction.id}", lambda: papers.public_pdf(auction), KEPT_SECONDS)
    assert content
    return download(content, "public-report.pdf")


def _closed(viewer: Viewer) -> Auction:
    if not viewer.auction.closed_at:
        raise Http404
    return viewer.auction
