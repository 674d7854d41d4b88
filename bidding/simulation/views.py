from decimal import Decimal
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.actors import actor_of
from auction.access import Viewer, auction_view
from auction.models import Role
from backbone.forms import refusals_on
from backbone.requests import posted
from bidding.simulation import study, tasks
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
    form = SimulationForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            started = tasks.start(actor=actor_of(request), auction=viewer.auction, **form.arguments())
            return redirect("simulation:result", viewer.auction.id, started.id)
    context = {"form": form, "earlier": viewer.auction.simulations.all()[:10], "caveat": study.CAVEAT}
    return render(request, "simulation/index.html", context)


@auction_view(Role.MANAGER, clock=True)
def result(request: HttpRequest, viewer: Viewer, simulation_id: UUID) -> HttpResponse:
    simulation = get_object_or_404(viewer.auction.simulations, pk=simulation_id)
    rows = [{**each, "prices": [each["prices"][lot["code"]] for lot in simulation.lots]} for each in simulation.results]
    charts = [_chart(rows, *measure) for measure in MEASURES] if simulation.is_done else []
    context = {"simulation": simulation, "rows": rows, "charts": charts, "caveat": study.CAVEAT}
    return render(request, "simulation/result.html", context)


def _chart(rows: list[dict[str, Any]], title: str, unit: str, key: str, divisor: int) -> str:
    """A line for each lever. They meet at 100%, the auction as it is."""
    series = [
        Series(
            name,
            sorted((r["percent"], Decimal(r[key]) / divisor) for r in rows if r["lever"] in ("", lever) and r[key]),
        )
        for lever, name in study.LEVERS.items()
    ]
    return to_svg(Chart(title, "line", series, x_label="Percent of this auction’s", y_label=unit))
