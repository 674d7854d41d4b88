"""The ladder month by month, and where it has too much or too little."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from dateutil.relativedelta import relativedelta

from auction import delivery_years
from auction.models import Auction
from auction.program_access import Sight
from backbone.formatting import day, figure
from reporting import ladder
from reporting.ladder import ZERO, Rung

WHOLE = Decimal(100)
ROUNDING = Decimal("0.25")  # A tranche's share is rounded: FirstEnergy's 115 tranches of 0.87% made 100.05%.
YEARS_BACK, YEARS_AHEAD = 1, 9


@dataclass(frozen=True)
class Span:
    """Whole months that stand alike. Shares are percentages of the load."""

    start: date
    end: date
    bought: Decimal
    offered: Decimal  # With what is won and awaits the commission.
    planned: Decimal
    price: Decimal | None

    @property
    def total(self) -> Decimal:
        return self.bought + self.offered + self.planned

    @property
    def open(self) -> Decimal:
        return WHOLE - self.total if self.total < WHOLE - ROUNDING else ZERO

    @property
    def is_over(self) -> bool:
        return self.total > WHOLE + ROUNDING

    @property
    def label(self) -> str:
        first, last = f"{self.start:%b %Y}", f"{self.end:%b %Y}"
        return first if first == last else f"{first} to {last}"


def months(rungs: Sequence[Rung], today: date) -> list[Span]:
    """From the last delivery year, if anything served it, through the next one or the last rung."""
    year = delivery_years.year_of(today)
    first, last = delivery_years.days_of(year + 1)
    first = max(min([first, *(rung.start for rung in rungs)]), delivery_years.days_of(year - YEARS_BACK)[0])
    last = min(max([last, *(rung.end for rung in rungs)]), delivery_years.days_of(year + YEARS_AHEAD)[1])
    spans, start = [], first.replace(day=1)
    while start <= last:
        spans.append(_month(rungs, start))
        start += relativedelta(months=1)
    return spans


def runs(spans: Iterable[Span]) -> list[Span]:
    alike = (list(run) for _, run in groupby(spans, key=lambda s: (s.bought, s.offered, s.planned, s.price)))
    return [replace(run[0], end=run[-1].end) for run in alike]


def gaps(spans: Iterable[Span], today: date) -> list[Span]:
    ahead = (span for span in spans if span.end >= today)
    alike = (list(run) for share, run in groupby(ahead, key=lambda span: span.open) if share)
    return [replace(run[0], end=run[-1].end) for run in alike]


def why_over(standing: Sequence[Rung], added: Sequence[Rung]) -> str:
    """The worst day among those that `added` serves, if it has over 100%. A total rises only where a rung starts."""
    every = [*standing, *added]
    days = {rung.start for rung in every if any(new.start <= rung.start <= new.end for new in added)}
    totals = {each: sum((rung.share_of(each, each) for rung in every), ZERO) for each in sorted(days)}
    worst = max(totals, key=lambda each: totals[each], default=None)
    if worst is None or totals[worst] <= WHOLE + ROUNDING:
        return ""
    before = sum((rung.share_of(worst, worst) for rung in standing), ZERO)
    return (
        f"This takes the load on {day(worst)} to {figure(totals[worst], 2)}%: "
        f"{figure(totals[worst] - before, 2)}% on top of {figure(before, 2)}%."
    )


def why_auction_is_over(sight: Sight, auction: Auction) -> str:
    """Against what is bought or on offer. A plan can still give way."""
    rungs = ladder.rungs(sight)
    others = [rung for rung in rungs if rung.auction != auction and rung.kind != "planned"]
    return why_over(others, [rung for rung in rungs if rung.auction == auction])


def why_unpublished_is_over(auction: Auction) -> str:
    """Against what the public knows, since nobody in particular asks."""
    if auction.is_published or auction.program is None or not auction.buys_standard_offer:
        return ""
    others = [rung for rung in ladder.rungs(Sight(auction.program)) if rung.kind != "planned"]
    own = [
        Rung("offered", each.name, None, each.delivery_start, each.delivery_end, each.target, each.tranche_percent)
        for each in auction.products.all()
        if each.tranche_percent
    ]
    return why_over(others, own)


def _month(rungs: Sequence[Rung], start: date) -> Span:
    end = start + relativedelta(months=1) - timedelta(days=1)

    def share(*kinds: str) -> Decimal:
        return round(sum((rung.share_of(start, end) for rung in rungs if rung.kind in kinds), ZERO), 2)

    blend = ladder.blended((rung for rung in rungs if rung.kind == "bought"), start, end)
    price = blend.price if blend else None
    return Span(start, end, share("bought"), share("offered", "pending"), share("planned"), price)
