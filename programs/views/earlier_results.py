from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any
from uuid import UUID

from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.actors import Actor
from auction.models import EarlierResult, Role
from auction.program_access import Sight, program_view
from backbone.formatting import counted, day, money
from backbone.forms import ReasonForm, posted
from documents.tables import MAX_BYTES, TableError, read_earlier_results
from programs.forms import ConfirmUploadForm, LinkForm, ResultForm, UploadForm
from programs.navigation import PLANNERS
from programs.selectors.roster import roster
from programs.services import earlier_results as services
from programs.services.plan import describe
from programs.views.pages import act_page
from reporting import ladder

PUBLIC = "The public site shows these prices and tranches, and never the suppliers. Enter only released results."


@program_view(*PLANNERS)
def index(request: HttpRequest, sight: Sight) -> HttpResponse:
    return render(
        request, "programs/earlier.html", {"results": sight.program.earlier_results.select_related("company")}
    )


@program_view(Role.MANAGER)
def add(request: HttpRequest, sight: Sight) -> HttpResponse:
    def save(*, actor: Actor, sight: Sight, reason: str, **values: Any) -> None:
        services.add_results(actor=actor, sight=sight, results=[EarlierResult(**values)], reason=reason)

    words = {"heading": "Type an earlier result", "intro": PUBLIC, "button": "Add the result"}
    return act_page(request, sight, ResultForm(posted(request)), save, done="Added.", back="earlier", **words)


@program_view(Role.MANAGER)
def upload(request: HttpRequest, sight: Sight) -> HttpResponse:
    """The table is shown as it was read, and the page carries its rows, signed, to the confirmation."""
    salt = f"earlier-results-{sight.program.id}"
    try:
        rows = signing.loads(request.POST.get("rows", ""), salt=salt)
    except signing.BadSignature:
        pass
    else:
        return _confirm(request, sight, ConfirmUploadForm(request.POST), rows)
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        try:
            table = read_earlier_results(form.cleaned_data["file"].read(MAX_BYTES + 1))
        except TableError as error:
            for message in str(error).splitlines():
                form.add_error("file", message)
        else:
            usual = str(form.cleaned_data["tranche_percent"])
            rows = [row | {"tranche_percent": row["tranche_percent"] or usual} for row in table.as_json()["results"]]
            confirming = ConfirmUploadForm(initial={"rows": signing.dumps(rows, salt=salt, compress=True)})
            return _confirm(request, sight, confirming, rows, notes=table.notes)
    words = {"heading": "Upload earlier results", "intro": PUBLIC, "button": "Read the table"}
    return render(request, "programs/form_page.html", {"form": form, **words})


@program_view(Role.MANAGER)
def remove(request: HttpRequest, sight: Sight, result_id: UUID) -> HttpResponse:
    result = get_object_or_404(sight.program.earlier_results, pk=result_id)
    results, intro = [result], f"{describe(ladder.of_earlier(result))}, at {money(result.price)}."
    if "auction" in request.GET:
        results = list(sight.program.earlier_results.filter(auction_on=result.auction_on))
        intro = f"{counted(len(results), 'result')} of the auction of {day(result.auction_on)}."
    return act_page(
        request,
        sight,
        ReasonForm(posted(request)),
        partial(services.remove_results, results=results),
        heading="Remove from the earlier results",
        intro=f"{intro} The plan, the public site and the caps follow.",
        button="Remove",
        done="Removed.",
        back="earlier",
    )


@program_view(Role.MANAGER)
def link(request: HttpRequest, sight: Sight, result_id: UUID) -> HttpResponse:
    result = get_object_or_404(sight.program.earlier_results.exclude(supplier=""), pk=result_id)
    companies = [each.company for each in roster(sight)]
    return act_page(
        request,
        sight,
        LinkForm(posted(request), companies=companies, initial={"company": result.company_id}),
        partial(services.link_supplier, supplier=result.supplier),
        heading=f"The account of {result.supplier}",
        intro="Its earlier tranches count against this account’s caps, and the account’s people see their number. "
        "A company is listed once it has begun an application or is a registered bidder.",
        button="Save",
        done="The account is saved.",
        back="earlier",
    )


def _confirm(
    request: HttpRequest, sight: Sight, form: ConfirmUploadForm, rows: list[dict[str, Any]], **context: Any
) -> HttpResponse:
    results = [_result(row) for row in rows]

    def save(*, actor: Actor, sight: Sight, reason: str, **_: Any) -> None:
        services.add_results(actor=actor, sight=sight, results=results, reason=reason)

    new = services.new_among(sight, results)
    context |= {"results": new, "left_out": len(results) - len(new), "overlaps": services.overlaps(sight, new)}
    context |= {"nothing_new": services.NOTHING_NEW, "template": "programs/upload.html"}
    return act_page(request, sight, form, save, done="The results are added.", back="earlier", **context)


def _result(row: Mapping[str, Any]) -> EarlierResult:
    days = {key: date.fromisoformat(row[key]) for key in ("auction_on", "delivery_start", "delivery_end")}
    return EarlierResult(**{**row, **days, **{key: Decimal(row[key]) for key in ("price", "tranche_percent")}})
