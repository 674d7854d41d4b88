from typing import Any

from django.urls import reverse

from auction import events
from auction.models import Auction
from auction.selectors.checklist import Step
from reporting.commission.benchmark.selectors import benchmark_of
from reporting.commission.benchmark.services import fix_market_benchmark


def on_opening(auction: Auction, **_: Any) -> None:
    fix_market_benchmark(auction)


def benchmark_steps(auction: Auction, **_: Any) -> list[Step]:
    if auction.is_trial:
        return []
    benchmark = benchmark_of(auction)
    gaps = " ".join(benchmark.gaps) if benchmark else ""
    detail = gaps or "Secret; the commission compares the result with it, and it is fixed at the opening"
    url = reverse("commission:benchmark" if benchmark else "commission:edit-benchmark", args=[auction.id])
    return [Step("Prepare the market benchmark", bool(benchmark) and not gaps, detail, url, optional=True)]


def register() -> None:
    events.opening.connect(on_opening)
    events.last_steps_asked.connect(benchmark_steps)
