from decimal import Decimal
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.actors import actor_of
from auction.access import Viewer, auction_view
from auction.live import live
from auction.models import Role
from backbone.forms import posted, refusals_on
from bidding import state
from bidding.simulation import services, study, tables
from bidding.simulation.forms import SimulationForm
from documents.charts import Chart, Series, to_svg

MEASURES = (
    ("Rounds", "Rounds", "rounds", 1),
    ("Length of the auction", "Hours", "hours", 1),
    ("Clearing price", "$/MWh", "price", 1),
    ("Cost to customers", "$ million", "cost", 10**6),
    ("Chance of unfilled tranches", "%", "unfilled_percent", 1),
)


@auction_view(Role.MANAGER, clock=True)
def index(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    rules, earlier = state.clock_rules(viewer.auction), list(viewer.auction.simulations.all())
    lots = list(map(study.Lot.of, viewer.auction.products.all()))
    form = SimulationForm(posted(request), rules=rules, lots=lots, last=earlier[0] if earlier else None)
    if form.is_valid():
        with refusals_on(form):
            started = services.start(actor=actor_of(request), auction=viewer.auction, **form.arguments())
            return redirect("simulation:result", viewer.auction.id, started.id)
    context = {"form": form, "earlier": earlier, "own_table": tables.write(rules.decrements), "caveat": study.CAVEAT}
    return render(request, "simulation/index.html", context)


@auction_view(Role.MANAGER, clock=True)
@live
def result(request: HttpRequest, viewer: Viewer, simulation_id: UUID) -> HttpResponse:
    simulation = get_object_or_404(viewer.auction.simulations, pk=simulation_id)
    lots = simulation.products
    rows = [
        {**each, "in_figures": case.in_figures(lots), "prices": [each["prices"][lot.code] for lot in lots]}
        for case, each in zip(simulation.compared, simulation.results, strict=False)
    ]
    charts = [_chart(rows, *measure) for measure in MEASURES] if simulation.is_done else []
    others = [(case.name, tables.write(case.table)) for case in simulation.compared if case.table]
    context = {"simulation": simulation, "rows": rows, "charts": charts, "tables": others, "caveat": study.CAVEAT}
    return render(request, "simulation/result.html", context)


def _chart(rows: list[dict[str, Any]], title: str, unit: str, key: str, divisor: int) -> str:
    """A line for each lever. They meet at 100%, the auction as it is, where each other table is a point."""

    def series(name: str, cases: list[dict[str, Any]]) -> Series:
        return Series(name, [(case["percent"], case[key] and Decimal(case[key]) / divisor) for case in cases])

    as_it_is, *others = rows
    moved = {name: [row for row in others if row["lever"] == lever] for lever, name in study.LEVERS.items()}
    lines = [series(name, [as_it_is, *cases]) for name, cases in moved.items() if cases]
    points = [series(row["name"], [row]) for row in rows if row["table"] or not lines]
    return to_svg(Chart(title, "line", lines + points, x_label="Percent of this auction’s", y_label=unit))
