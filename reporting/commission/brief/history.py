"""A result against its program's earlier auctions, and what it does to the blended price."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from accounts.models import User
from auction.access import OVERSEERS
from auction.models import Auction, Award
from auction.program_access import Sight
from auction.rulebook.base import cents
from backbone.formatting import day, money
from documents.cells import Cell, Column, Row, Sheet
from documents.charts import Chart, Series
from reporting.commission.rules import rules_of
from reporting.ladder import Blend, Rung, after_defaults, blended_by_year, holdings, past_results

MOST_CHARTED = 8


@dataclass(frozen=True)
class History:
    chart: Chart | None  # None without an earlier auction.
    blend: Sheet | None  # None for a rejected result, and for capacity, which no household pays by the kWh.


def history_of(auction: Auction, price: Decimal | None, reader: User | None) -> History:
    if auction.program is None or price is None:
        return History(None, None)
    earlier, held = _earlier(auction, Sight(auction.program, reader))
    is_blended = auction.commodity.is_energy and not auction.rejection
    blend = _blend(auction, held, _rungs([auction])) if is_blended else None
    return History(_chart(auction, price, earlier) if earlier else None, blend)


def _earlier(auction: Auction, sight: Sight) -> tuple[list[Rung], list[Rung]]:
    """What earlier auctions bought, and what was left of it after defaults, which this one may have bought again.

    What happened later is left out, so that the brief reads the same in a year.
    """
    assert auction.closed_at
    closed_at, held_on = auction.closed_at, auction.closed_at.astimezone(auction.zone).date()
    before = [each for each in sight.auctions if each.closed_at and each.closed_at < closed_at]
    if not auction.buys_standard_offer:  # The program's ladder holds only the standard offer.
        alike = (each for each in before if each.format == auction.format and not each.buys_standard_offer)
        seen = [each for each in alike if not each.rejection and _sees_prices(sight, each)]
        won = _rungs(seen)
        return won, after_defaults(sight, won, of=seen, as_of=closed_at) if auction.commodity.is_energy else won

    def is_earlier(rung: Rung) -> bool:
        is_before = rung.auction in before if rung.auction else bool(rung.auction_on and rung.auction_on <= held_on)
        return is_before and rung.price is not None

    return list(filter(is_earlier, past_results(sight))), list(filter(is_earlier, holdings(sight, closed_at)))


def _sees_prices(sight: Sight, auction: Auction) -> bool:
    is_shown = not auction.commodity.is_energy or {"prices", "tranches"} <= set(rules_of(auction).release_shows)
    return sight.role_in(auction) in OVERSEERS or (auction.released_at is not None and is_shown)


def _rungs(auctions: list[Auction]) -> list[Rung]:
    """An award of capacity counts as one tranche of its MW, which serves to weight its price."""
    found = []
    for award in Award.objects.filter(auction__in=auctions).select_related("product", "auction"):
        auction, product = award.auction, award.product
        held_on = auction.closed_at.astimezone(auction.zone).date() if auction.closed_at else None
        size = (award.tranches, product.tranche_percent or Decimal(0)) if award.mw is None else (1, award.mw)
        period = product.delivery_start, product.delivery_end
        found.append(Rung("bought", auction.name, held_on, *period, *size, award.price, auction, award_id=award.id))
    return found


def _chart(auction: Auction, price: Decimal, earlier: list[Rung]) -> Chart:
    by_day: dict[date, list[tuple[Decimal, Decimal]]] = defaultdict(list)
    for rung in earlier:
        if rung.auction_on and rung.price is not None:
            by_day[rung.auction_on].append((rung.percent * ((rung.end - rung.start).days + 1), rung.price))
    points = [
        (day(held_on), cents(sum(weight * each for weight, each in lots) / Decimal(sum(weight for weight, _ in lots))))
        for held_on, lots in sorted(by_day.items())[-MOST_CHARTED:]
    ]
    own = ("This auction", price)
    return Chart(
        "Average price against the program's earlier auctions",
        "stacked-bar",
        [Series("Earlier auctions", points), Series("This auction", [own])],
        y_label=f"$/{auction.commodity.priced_per}",
        description="; ".join(f"{label}: {money(each)}" for label, each in [*points, own]) + ".",
    )


def _blend(auction: Auction, earlier: list[Rung], own: list[Rung]) -> Sheet:
    kwh, years = rules_of(auction).monthly_kwh, {each.year for each in blended_by_year(own)}
    before = {each.year: each for each in blended_by_year(earlier)}
    rows: list[Row] = [
        _year(before.get(after.year), after, kwh) for after in blended_by_year([*earlier, *own]) if after.year in years
    ]
    columns = [
        Column("Delivery year"),
        Column("Load bought (%)", places=1),
        *(Column(f"{title} ($/MWh)", places=2) for title in ("Blend before", "Blend after")),
        *(Column(f"{title} ($)", places=2) for title in ("A month before", "A month after", "Change")),
    ]
    note = (
        f"A month is {kwh:,} kWh at the blended price of all that the program has bought for the year. It is only the "
        "wholesale part of a bill, without delivery, losses, riders or taxes."
    )
    if years.isdisjoint(before):
        columns = [*columns[:2], Column("Blend ($/MWh)", places=2), Column("A month ($)", places=2)]
        rows = [[label, percent, price, month] for label, percent, _, price, _, month, _ in rows]
    return Sheet("Blended price", columns, rows, notes=[note])


def _year(before: Blend | None, after: Blend, kwh: int) -> list[Cell]:
    now = cents(after.price * kwh / 1000)
    if before is None:
        return [after.label, after.percent, None, after.price, None, now, None]
    was = cents(before.price * kwh / 1000)
    return [after.label, after.percent, before.price, after.price, was, now, now - was]
