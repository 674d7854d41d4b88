"""The list of auctions, and each one's public pages."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models.fields.files import FieldFile
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.text import slugify

from accounts.actors import actor_of
from auction.models import Auction, Program
from backbone import mail
from backbone.files import download
from backbone.forms import posted, refusals_on
from documents.workbook import write_csv
from reporting.commission.selectors import public_result
from reporting.public import data_pages, schedule, selectors
from reporting.public.access import listed_auctions, public_view
from reporting.public.forms import QuestionForm, SubscribeForm
from reporting.public.models import Announcement, Answer, Dataset, Document
from reporting.public.services import questions as question_services

UPCOMING_SHOWN = 5
ANNOUNCEMENTS_SHOWN = 3


def page(request: HttpRequest, auction: Auction, name: str, section: str = "", **context: object) -> HttpResponse:
    return render(request, f"public/{name}.html", {"auction": auction, "section": section or name, **context})


@public_view
def overview(request: HttpRequest, auction: Auction) -> HttpResponse:
    load = selectors.auction_load(auction)
    return page(
        request,
        auction,
        "overview",
        load=load,
        products=[
            (product, product.tranche_mw or data_pages.tranche_mw(product, load)) for product in auction.products.all()
        ],
        events=schedule.upcoming(auction)[:UPCOMING_SHOWN],
        announcements=selectors.published(Announcement, auction)[:ANNOUNCEMENTS_SHOWN],
        form=SubscribeForm(),
        **_released(auction),
    )


@public_view
def calendar(request: HttpRequest, auction: Auction) -> HttpResponse:
    feed = mail.link(reverse("public:icalendar", args=[auction.id]))
    return page(request, auction, "calendar", events=schedule.events(auction), feed=feed)


@public_view
def icalendar(request: HttpRequest, auction: Auction) -> HttpResponse:
    response = download(schedule.as_icalendar(auction), f"{_file_stem(auction.name)}.ics")
    response["Content-Type"] = "text/calendar; charset=utf-8"
    return response


@public_view
def announcements(request: HttpRequest, auction: Auction) -> HttpResponse:
    return page(request, auction, "announcements", announcements=selectors.published(Announcement, auction))


@public_view
def documents(request: HttpRequest, auction: Auction) -> HttpResponse:
    return page(request, auction, "documents", documents=selectors.documents(auction))


@public_view
def document(request: HttpRequest, auction: Auction, posting_id: UUID) -> HttpResponse:
    version = get_object_or_404(selectors.published(Document, auction), pk=posting_id)
    return send_file(version.file, version.filename)


@public_view
def questions(request: HttpRequest, auction: Auction) -> HttpResponse:
    form = QuestionForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            question_services.ask(actor=actor_of(request), auction=auction, **form.cleaned_data)
            messages.success(request, "Your question has reached the auction manager. Answers are posted here.")
            return redirect("public:questions", auction.id)
    search, answers = selectors.searched(selectors.published(Answer, auction), request.GET.get("q", ""))
    return page(request, auction, "questions", answers=answers, search=search, form=form)


@public_view
def data(request: HttpRequest, auction: Auction) -> HttpResponse:
    return page(request, auction, "data", datasets=selectors.published(Dataset, auction))


@public_view
def dataset(request: HttpRequest, auction: Auction, posting_id: UUID) -> HttpResponse:
    table = get_object_or_404(selectors.published(Dataset, auction), pk=posting_id)
    return page(request, auction, "dataset", "data", **data_pages.context(table, auction))


@public_view
def dataset_file(request: HttpRequest, auction: Auction, posting_id: UUID, name: str) -> HttpResponse:
    table = get_object_or_404(selectors.published(Dataset, auction), pk=posting_id)
    stem = _file_stem(table.title)
    if name == "table.csv":
        return send_file(table.csv, f"{stem}.csv")
    if name == "table.xlsx" and table.workbook:
        return send_file(table.workbook, f"{stem}.xlsx")
    if name == "months.csv" and table.is_load:
        return download(write_csv(data_pages.monthly_sheet(table)), f"{stem}-months.csv")
    raise Http404


def send_file(stored: FieldFile, filename: str) -> HttpResponse:
    with stored.open("rb") as content:
        return download(content.read(), filename)


def _file_stem(title: str) -> str:
    return slugify(title)[:80] or "downtick"


def home(request: HttpRequest) -> HttpResponse:
    auctions = list(listed_auctions().defer("rulebook_text").prefetch_related("products").order_by("-created_at"))
    current = [auction for auction in auctions if not auction.released_at]
    released = [auction for auction in auctions if auction.released_at]
    programs = (
        Program.objects.filter(pk__in={auction.program_id for auction in auctions}).defer("logo").order_by("name")
    )
    return render(request, "public/home.html", {"current": current, "released": released, "programs": programs})


@public_view
def results(request: HttpRequest, auction: Auction) -> HttpResponse:
    if not auction.released_at:
        return page(request, auction, "unreleased", "results")
    return page(request, auction, "results", **_released(auction))


def _released(auction: Auction) -> dict[str, Any]:
    if not auction.released_at:
        return {}
    return {"totals": auction.procedure.public_totals(auction), "result": public_result(auction)}
