"""The manager's side of the public site."""

from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from accounts.actors import actor_of
from auction.models import Auction
from auction.uploads.views import is_preview, preview
from backbone.errors import DomainError
from backbone.formatting import counted
from backbone.forms import ReasonForm, posted, refusals_on
from documents.cells import clean_text
from reporting.public import data_pages, forms, schedule, selectors
from reporting.public.access import manager_view
from reporting.public.models import Announcement, Answer, CalendarEntry, Dataset, Document, Inquiry
from reporting.public.services import data_room, postings, questions
from reporting.public.views import tables
from reporting.public.views.site import send_file

QUEUE_SHOWN = 100
ONLY_THE_LATEST = "The public site shows only the latest, so that a name taken out stays out."
# What can be withdrawn, and the page that lists it.
WITHDRAWABLE: dict[str, tuple[Any, str]] = {
    "announcement": (Announcement, "public:manage"),
    "date": (CalendarEntry, "public:manage-calendar"),
    "document": (Document, "public:manage-documents"),
    "answer": (Answer, "public:manage-questions"),
    "table": (Dataset, "public:manage-data"),
}


@manager_view
def announcements(request: HttpRequest, auction: Auction) -> HttpResponse:
    form = _form(request, forms.AnnouncementForm)
    if _act(request, form, partial(postings.announce, auction=auction), "The announcement is published."):
        return redirect("public:manage", auction.id)
    return _page(request, auction, "announcements", form=form, announcements=selectors.published(Announcement, auction))


@manager_view
def calendar(request: HttpRequest, auction: Auction, posting_id: UUID | None = None) -> HttpResponse:
    entry = get_object_or_404(selectors.published(CalendarEntry, auction), pk=posting_id) if posting_id else None
    initial = {"title": entry.title, "when": entry.at or str(entry.day), "details": entry.details} if entry else {}
    form = _form(request, forms.DateForm, **initial)
    if _act(request, form, partial(postings.set_date, auction=auction, entry=entry), "The calendar is updated."):
        return redirect("public:manage-calendar", auction.id)
    if entry:
        earlier = selectors.earlier_versions(entry)
        return _form_page(request, auction, form, "Change a date", "Save", "public:manage-calendar", earlier=earlier)
    return _page(request, auction, "calendar", form=form, events=schedule.events(auction))


@manager_view
def documents(request: HttpRequest, auction: Auction) -> HttpResponse:
    def publish(*, file: Any, **fields: Any) -> None:
        postings.publish_document(auction=auction, filename=clean_text(file.name), content=file.read(), **fields)

    form = _form(request, forms.DocumentForm, title=request.GET.get("title", ""))
    if _act(request, form, publish, "The document is published."):
        return redirect("public:manage-documents", auction.id)
    return _page(request, auction, "documents", form=form, documents=selectors.documents(auction))


@manager_view
def document(request: HttpRequest, auction: Auction, posting_id: UUID) -> HttpResponse:
    version = get_object_or_404(selectors.published(Document, auction), pk=posting_id)
    return send_file(version.file, version.filename)


@manager_view
def question_queue(request: HttpRequest, auction: Auction) -> HttpResponse:
    queue = selectors.inquiry_queue(auction)
    if request.method == "POST":
        ticked = set(request.POST.getlist("inquiry"))
        chosen = [inquiry for inquiry in queue if str(inquiry.id) in ticked]
        if count := questions.set_aside(actor=actor_of(request), auction=auction, inquiries=chosen):
            messages.success(request, f"{counted(count, 'question')} set aside.")
        else:
            messages.warning(request, "Select the questions to set aside.")
        return redirect("public:manage-questions", auction.id)
    return _page(request, auction, "questions", queue=queue[:QUEUE_SHOWN], answers=selectors.published(Answer, auction))


@manager_view
def answer(request: HttpRequest, auction: Auction, inquiry_id: UUID | None = None) -> HttpResponse:
    # A settled inquiry is found too, so that whoever answers second keeps their text and is told why.
    inquiry = get_object_or_404(Inquiry, auction=auction, pk=inquiry_id) if inquiry_id else None
    form = _form(request, forms.AnswerForm, question=inquiry.text if inquiry else "")
    publish = partial(questions.publish_answer, auction=auction, inquiry=inquiry)
    if _act(request, form, publish, "The answer is published."):
        return redirect("public:manage-questions", auction.id)
    intro = "Everyone gets the answer at the same time, and nobody learns who asked."
    return _form_page(request, auction, form, "Answer a question", "Publish", "public:manage-questions", intro=intro)


@manager_view
def revise(request: HttpRequest, auction: Auction, posting_id: UUID) -> HttpResponse:
    posted = get_object_or_404(selectors.published(Answer, auction), pk=posting_id)
    form = _form(request, forms.AnswerForm, question=posted.question, answer=posted.answer)
    if _act(request, form, partial(questions.revise_answer, posted=posted), "The answer is saved."):
        return redirect("public:manage-questions", auction.id)
    heading, intro = f"Revise answer {posted.number}", "It is marked as revised, and subscribers are told."
    context = {"intro": intro, "earlier": selectors.earlier_versions(posted)}
    return _form_page(request, auction, form, heading, "Publish", "public:manage-questions", **context)


@manager_view
def data(request: HttpRequest, auction: Auction) -> HttpResponse:
    viewer = request.viewer  # type: ignore[attr-defined]
    if is_preview(request):
        return preview(request, viewer, tables.destination(request, viewer))
    form = _form(request, forms.TableForm)
    if form.is_valid():
        try:
            return redirect(tables.begin(request, viewer, form).url)
        except DomainError as error:
            form.refuse(error)
    datasets = selectors.standing(Dataset, auction).order_by("-uploaded_at")
    return _page(request, auction, "data", form=form, datasets=datasets)


@manager_view
def dataset(request: HttpRequest, auction: Auction, posting_id: UUID) -> HttpResponse:
    table = get_object_or_404(selectors.standing(Dataset, auction), pk=posting_id)
    if request.method == "POST" and (choice := request.POST.get("do")) in ("publish", "discard"):
        try:
            if choice == "publish":
                data_room.publish_table(actor=actor_of(request), dataset=table)
            else:
                data_room.discard_draft(actor=actor_of(request), dataset=table)
            messages.success(request, f"The table is {choice}ed.")
        except DomainError as error:
            messages.error(request, error.sentence)
        return redirect("public:manage-data", auction.id)
    figures = data_pages.context(table, auction)
    return _page(request, auction, "dataset", section="data", replaced=data_room.replaced_by(table), **figures)


@manager_view
def withdraw(request: HttpRequest, auction: Auction, kind: str, posting_id: UUID) -> HttpResponse:
    if kind not in WITHDRAWABLE:
        raise Http404
    model, listing = WITHDRAWABLE[kind]
    posting = get_object_or_404(selectors.published(model, auction), pk=posting_id)
    form = ReasonForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            postings.withdraw(actor=actor_of(request), posting=posting, **form.cleaned_data)
            messages.success(request, f"The {kind} is withdrawn.")
            return redirect(listing, auction.id)
    effects = ["It leaves the public site at once.", "Mail already sent stays sent, and nobody is told of this."]
    heading = f"Withdraw “{posting.title}”" + (f", version {posting.version}" if model is Document else "")
    return _form_page(request, auction, form, heading, "Withdraw", listing, effects=effects, danger=True)


def _form(request: HttpRequest, kind: type[forms.PostingForm], **initial: object) -> forms.PostingForm:
    return kind(request.POST, request.FILES) if request.method == "POST" else kind(initial=initial)


def _act(request: HttpRequest, form: forms.PostingForm, service: Callable[..., object], done: str) -> bool:
    if not form.is_valid():
        return False
    try:
        service(actor=actor_of(request), **form.cleaned_data)
    except DomainError as error:
        form.refuse(error)
        return False
    messages.success(request, done)
    return True


def _page(request: HttpRequest, auction: Auction, name: str, **context: object) -> HttpResponse:
    frame = {
        "section": name,
        "managing": True,
        "subscribers": selectors.subscribers(auction).count(),
        "waiting": selectors.waiting_inquiries(auction).count(),
    }
    return render(request, f"public/manage/{name}.html", frame | context)


def _form_page(
    request: HttpRequest, auction: Auction, form: object, heading: str, button: str, back: str, **context: object
) -> HttpResponse:
    frame = {"form": form, "heading": heading, "button": button, "back": reverse(back, args=[auction.id])}
    return render(
        request, "auction/form_page.html", {"danger": False, "earlier_note": ONLY_THE_LATEST} | frame | context
    )
