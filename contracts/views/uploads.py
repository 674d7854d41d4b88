"""Load and forward prices. A file is previewed before it is stored."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.actors import actor_of
from auction.access import Viewer
from auction.uploads import services as uploads
from auction.uploads.models import Upload
from auction.uploads.selectors import months_of
from auction.uploads.views import Destination, is_preview, preview
from backbone.formatting import day
from backbone.forms import refusals_on
from contracts.forms import market as forms
from contracts.selectors.uploads import doubts_about_load, load_replaced, prices_replaced
from contracts.services import market
from contracts.terms import InForce
from contracts.views.frame import bind, url
from contracts.views.market import for_energy
from documents.tables.examining import FORWARD_PRICES, HOURLY_LOAD, load_from, prices_from

COLUMNS = "One row for each month that remains, with the columns month, on-peak and off-peak, in dollars per MWh."
NOTES_SHOWN = 20


@for_energy
def load(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction

    def effects(upload: Upload) -> Iterator[str]:
        market.check_peak(Decimal(upload.summary["peak_mw"]))
        return load_replaced(auction, months_of(upload.summary, auction.zone))

    def store(upload: Upload, payload: dict[str, Any]) -> list[str]:
        read = load_from(payload, auction.zone)
        return market.store_load(actor=actor_of(request), auction=auction, load=read, source=upload.for_the_record)

    if is_preview(request):
        destination = Destination(
            "Check the hourly load",
            "Store the load",
            _accept(request, viewer, store),
            effects,
            warnings=lambda upload: doubts_about_load(auction, months_of(upload.summary, auction.zone)),
        )
        return preview(request, viewer, destination)
    intro = "The whole of the load that was auctioned. The file's hours replace those on file, and the others stay."
    return _take(request, viewer, HOURLY_LOAD, bind(request, forms.TableForm), "Upload hourly load", intro)


@for_energy
def initial_forwards(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if is_preview(request):
        return _preview_prices(request, viewer)
    terms = InForce(viewer.auction)
    closed_on = terms.day_of(viewer.auction.closed_at or terms.now)
    heading = "Upload the closing day's forward prices"
    intro = f"The prices of {day(closed_on)}, from which exposure is measured. {COLUMNS}"
    form = bind(request, forms.TableForm)
    if form.is_valid():
        with refusals_on(form):  # Here, since the preview would blame the file.
            market.check_prices_day(terms, None)
    return _take(request, viewer, FORWARD_PRICES, form, heading, intro)


@for_energy
def forwards(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if is_preview(request):
        return _preview_prices(request, viewer)
    terms = InForce(viewer.auction)
    last = terms.auction.valuations.filter(is_initial=False).first()
    initial = {"as_of": terms.today, "discount_percent": last and last.discount_percent}
    form = bind(request, forms.ForwardsForm, initial=initial)
    if form.is_valid():
        with refusals_on(form):
            market.check_prices_day(terms, form.cleaned_data["as_of"])
    return _take(request, viewer, FORWARD_PRICES, form, "Upload new forward prices", COLUMNS)


def _preview_prices(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction

    def as_of(upload: Upload) -> date | None:
        return date.fromisoformat(upload.details["as_of"]) if upload.details else None

    def effects(upload: Upload) -> list[str]:
        changes = market.prices_effects(auction=auction, read=prices_from(upload.payload()), as_of=as_of(upload))
        return [prices_replaced(auction, as_of(upload)), *changes]

    def store(upload: Upload, payload: dict[str, Any]) -> list[str]:
        return market.store_forwards(
            actor=actor_of(request),
            auction=auction,
            read=prices_from(payload),
            source=upload.for_the_record,
            as_of=as_of(upload),
            discount_percent=Decimal(upload.details.get("discount_percent", 0)),
        )

    def intro(upload: Upload) -> str:
        if when := as_of(upload):
            return f"The prices of {day(when)}, discounted at {upload.details['discount_percent']}% a year."
        return "The prices of the closing day."

    accept = _accept(request, viewer, store)
    return preview(
        request, viewer, Destination("Check the forward prices", "Store the prices", accept, effects, intro=intro)
    )


def _take(
    request: HttpRequest, viewer: Viewer, kind: str, form: forms.TableForm, heading: str, intro: str
) -> HttpResponse:
    if form.is_valid():
        values = dict(form.cleaned_data)
        file, order = values.pop("file"), values.pop("date_order")
        details, choices = {name: str(value) for name, value in values.items()}, {"date_order": order} if order else {}
        with refusals_on(form):
            upload = uploads.begin(
                viewer=viewer, page=request.path, kind=kind, file=file, details=details, choices=choices
            )
            return redirect(upload.url)
    context = {"heading": heading, "intro": intro, "button": "Upload and check", "back": url(viewer, "market")}
    return render(request, "auction/form_page.html", {"form": form, "danger": False, **context})


def _accept(
    request: HttpRequest, viewer: Viewer, store: Callable[[Upload, dict[str, Any]], list[str]]
) -> Callable[[Upload], HttpResponse]:
    def accept(upload: Upload) -> HttpResponse:
        payload = upload.payload()
        with uploads.accepting(upload):
            first, *notes = store(upload, payload)
        messages.success(request, first)
        for note in [note for note in notes if note not in upload.outcome["notes"]][:NOTES_SHOWN]:
            messages.warning(request, note)
        return redirect(url(viewer, "market"))

    return accept
