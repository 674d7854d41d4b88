from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from accounts.actors import actor_of
from auction.access import OVERSEERS, Viewer, auction_view
from auction.models import Role
from backbone.files import download
from backbone.forms import posted, refusals_on
from reporting.commission.benchmark import tables
from reporting.commission.benchmark.forms import BenchmarkForm
from reporting.commission.benchmark.selectors import benchmark_of
from reporting.commission.benchmark.services import set_market_benchmark


@auction_view(*OVERSEERS)
@require_safe
def benchmark(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    standing = benchmark_of(viewer.auction)
    sheets = [tables.sums(viewer.auction, standing), *tables.details(standing)] if standing else []
    return render(request, "commission/benchmark/benchmark.html", {"benchmark": standing, "sheets": sheets})


@auction_view(*OVERSEERS)
@require_safe
def inputs_file(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    standing = benchmark_of(viewer.auction)
    if standing is None:
        raise Http404
    return download(standing.text.encode(), "market-benchmark.json")


@auction_view(Role.MANAGER)
def edit(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction, standing = viewer.auction, benchmark_of(viewer.auction)
    inputs = standing.inputs if standing else None
    form = BenchmarkForm(posted(request), request.FILES or None, auction=auction, standing=inputs)
    if form.is_valid():
        with refusals_on(form):
            set_market_benchmark(actor=actor_of(request), auction=auction, inputs=form.inputs())
            messages.success(request, "The market benchmark is saved. You can change it until the auction opens.")
            for warning in form.warnings:
                messages.warning(request, warning)
            return redirect("commission:benchmark", auction.id)
    return render(request, "commission/benchmark/edit.html", {"form": form})
