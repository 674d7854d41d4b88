"""A program's one public site: its current auctions, its results, and what all its auctions have posted."""

from collections import defaultdict
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from auction.access import View
from auction.models import Auction, Program
from auction.program_access import Sight
from backbone import clock
from backbone.files import image_type
from documents.charts import Chart, Point, Series, to_svg
from reporting import ladder
from reporting.estimates import why_estimated
from reporting.public import selectors
from reporting.public.access import listed_auctions
from reporting.public.forms import SubscribeForm
from reporting.public.models import Answer, Dataset

# Some results are never released. The day alone ends an auction's turn, so that nothing shows how it went.
CURRENT_FOR = timedelta(days=30)


def site_view(view: Callable[[HttpRequest, Sight], HttpResponse]) -> View:
    """The site opens with the program's first published auction."""

    @wraps(view)
    def opened(request: HttpRequest, program_id: UUID) -> HttpResponse:
        sight = Sight(get_object_or_404(Program.objects.select_related("utility"), pk=program_id))
        if not sight.auctions:
            raise Http404
        timezone.activate(sight.time_zone)
        return view(request, sight)

    return opened


@site_view
def overview(request: HttpRequest, sight: Sight) -> HttpResponse:
    listed = listed_auctions().filter(program=sight.program).prefetch_related("products").order_by("starts_at")
    current = [each for each in listed if not (each.released_at or _is_called_off(each) or _is_past(each))]
    return _page(request, sight, "overview", current=current, form=SubscribeForm())


@site_view
def results(request: HttpRequest, sight: Sight) -> HttpResponse:
    rungs = ladder.past_results(sight)
    past = [each for each in sight.auctions if each.released_at or (_is_past(each) and not _is_called_off(each))]
    context = {"rungs": rungs[::-1], "years": ladder.blended_by_year(rungs), "past": past[::-1]}
    return _page(request, sight, "results", chart=to_svg(_chart(rungs)), caveat=why_estimated(rungs), **context)


@site_view
def documents(request: HttpRequest, sight: Sight) -> HttpResponse:
    return _page(request, sight, "documents", documents=selectors.program_documents(sight.program))


@site_view
def data(request: HttpRequest, sight: Sight) -> HttpResponse:
    return _page(request, sight, "data", datasets=selectors.across(Dataset, sight.program))


@site_view
def questions(request: HttpRequest, sight: Sight) -> HttpResponse:
    search, answers = selectors.searched(selectors.across(Answer, sight.program), request.GET.get("q", ""))
    return _page(request, sight, "questions", answers=answers, search=search)


@site_view
def logo(request: HttpRequest, sight: Sight) -> HttpResponse:
    content = bytes(sight.program.logo)
    if not content:
        raise Http404
    return HttpResponse(content, content_type=image_type(content))


def _page(request: HttpRequest, sight: Sight, section: str, **context: object) -> HttpResponse:
    """Questions and subscriptions go to the `latest` auction."""
    latest = [each for each in sight.auctions if not _is_called_off(each)] or sight.auctions
    context |= {"program": sight.program, "section": section, "latest": latest[-1], "across": True}
    return render(request, f"public/program/{section}.html", context)


def _is_called_off(auction: Auction) -> bool:
    return auction.status == Auction.Status.CANCELLED and auction.opened_at is None


def _is_past(auction: Auction) -> bool:
    return auction.starts_at is not None and auction.starts_at + CURRENT_FOR < clock.now()


def _chart(rungs: list[ladder.Rung]) -> Chart:
    alike = defaultdict(list)
    for rung in rungs:
        alike[rung.months, rung.auction_on].append(rung)
    points: dict[int, list[Point]] = defaultdict(list)
    for (months, auction_on), won in alike.items():
        if auction_on and (blend := ladder.blended(won, won[0].start, won[0].end)):
            points[months].append((auction_on, blend.price))
    series = [Series(f"{months}-month", points[months]) for months in sorted(points)]
    return Chart("Price at each auction", "line", series, y_label="Price ($/MWh)", empty="No result is released yet")
