from functools import partial
from itertools import groupby
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from auction import delivery_years
from auction.models import Role
from auction.program_access import Sight, program_view
from backbone.forms import posted
from documents.charts import Chart, Overlay, Series, to_svg
from programs.forms import PlanForm, TranchesForm
from programs.navigation import PLANNERS
from programs.selectors import plan
from programs.services import plan as services
from programs.views.pages import act_page
from reporting import ladder
from reporting.estimates import why_estimated


@program_view(*PLANNERS)
def overview(request: HttpRequest, sight: Sight) -> HttpResponse:
    rungs = ladder.rungs(sight)
    months = plan.months(rungs, sight.today)
    runs = plan.runs(months)
    planned = groupby(ladder.still_planned(sight), key=lambda line: line.auction_on)
    context = {
        "is_empty": not rungs,
        "chart": to_svg(ladder_chart(months)),
        "runs": runs,
        "gaps": plan.gaps(months, sight.today),
        "excesses": [run for run in runs if run.is_over and run.end >= sight.today],
        "years": ladder.blended_by_year([rung for rung in rungs if rung.kind == "bought"]),
        "caveat": why_estimated(rungs),
        "planned": [(auction_on, list(lines)) for auction_on, lines in planned],
    }
    return render(request, "programs/plan.html", context)


@program_view(Role.MANAGER)
def product(request: HttpRequest, sight: Sight, line_id: UUID | None = None) -> HttpResponse:
    line = get_object_or_404(sight.program.planned, pk=line_id) if line_id else None
    start, end = delivery_years.days_of(delivery_years.year_of(sight.today) + 1)
    initial: dict[str, object] = {"delivery_start": start, "delivery_end": end}
    if like := line or sight.program.planned.filter(product=None).last():
        initial = {name: getattr(like, name) for name in TranchesForm.base_fields}
        initial["tranche_percent"] = f"{like.tranche_percent.normalize():f}"
    return act_page(
        request,
        sight,
        PlanForm(posted(request), initial=initial),
        partial(services.plan_product, instead_of=line),
        heading="Change a planned product" if line else "Plan a product",
        intro="Products with the same auction date make one auction.",
        button="Save",
        done="The plan is changed.",
        back="plan",
    )


@program_view(Role.MANAGER)
def remove(request: HttpRequest, sight: Sight, line_id: UUID) -> HttpResponse:
    line = get_object_or_404(sight.program.planned, pk=line_id)
    return act_page(
        request,
        sight,
        forms.Form(posted(request)),
        partial(services.remove_planned, line=line),
        heading="Take a product off the plan",
        intro=f"{services.describe(ladder.of_plan(line))}.",
        button="Take it off",
        done="The plan is changed.",
        back="plan",
    )


def ladder_chart(months: list[plan.Span]) -> Chart:
    def series(name: str, field: str) -> Series:
        return Series(name, [(month.label, getattr(month, field)) for month in months], muted=field == "open")

    return Chart(
        "The load by month",
        "stacked-bar",
        [
            series("Bought", "bought"),
            series("On offer", "offered"),
            series("Planned", "planned"),
            series("Open", "open"),
        ],
        y_label="Share of the load (%)",
        overlay=Overlay("Blended price", [(month.label, month.price) for month in months], "Price ($/MWh)"),
    )
