from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from auction.access import Viewer
from contracts.arithmetic.figures import ZERO
from contracts.selectors.portfolio import portfolio
from contracts.terms import InForce
from contracts.views.frame import for_utility
from documents.charts import Chart, Overlay, Series, to_svg


@for_utility
def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    held = portfolio(viewer)
    months = {f"{each.month:%b %Y}": each for each in held.months}
    whole, unit = viewer.auction.commodity.share_of, f"$/{viewer.auction.commodity.priced_per}"
    served = [
        Series(name, [(label, round(each.shares.get(name, ZERO), 2)) for label, each in months.items()])
        for name in held.suppliers
    ]
    uncovered = Series(
        "Uncovered", [(label, round(each.uncovered.value, 2)) for label, each in months.items()], muted=True
    )
    prices = [(label, each.price.value if each.price else None) for label, each in months.items()]
    chart = Chart(
        "Who serves each month, and at what price",
        "stacked-bar",
        [*served, uncovered],
        y_label=f"Share of {whole} (%)",
        overlay=Overlay("Blended price", prices, f"Price ({unit})"),
    )
    this_month = InForce(viewer.auction).today.replace(day=1)
    nearest = next((each for each in held.months if each.month >= this_month), None)
    context = {"portfolio": held, "nearest": nearest, "unit": unit, "chart": to_svg(chart)}
    return render(request, "contracts/portfolio.html", context)
